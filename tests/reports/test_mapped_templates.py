"""A mapping among a desk template's data options reaches every formula."""

from dataclasses import replace

import pytest

from xlrisk import samples
from xlrisk.reports.desk import desk_templates, json_figures
from xlrisk.reports.desk.daily_report import build


def figures(desk):
    found = json_figures.figures(desk, build(desk, live=False), [])
    assert found["errors"] == {}
    return [found["var"], found["es"], *(row["pnl"] for row in found["stress"])]


def book_desk():
    scenarios = desk_templates._FACTOR_SCENARIOS
    return desk_templates._sample_desk(
        samples.market()[:1] + samples.market()[-300:], samples.TRADES, scenarios, 5e4, "", "base=USD"
    )


@pytest.mark.parametrize("make", [desk_templates._plain_desk, book_desk])
def test_a_pasted_export_gives_the_same_report(make):
    desk = make()
    header, *lines = desk.positions
    prices_header, *prices = desk.prices
    mapping = ", ".join(f"k{place}:{role}" for place, role in enumerate(header))
    mapped = replace(
        desk,
        positions=[[f"k{place}" for place in range(len(header))], *lines],
        prices=[[prices_header[0], "Theirs", *prices_header[2:]], *prices],
        data_options=f"{desk.data_options}; headers={mapping}; alias=Theirs:{prices_header[1]}; fill=book:Main",
    )
    assert figures(mapped) == pytest.approx(figures(desk))

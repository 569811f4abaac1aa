"""The top of the desk report: the headline against its limit, and every reason to doubt that verdict."""

from ...engine.methods.catalogue import METHODS, default_methods
from ...udfs.about import NOTHING_TO_SAY
from ..kit import parts
from ..kit.formulas import (  # fmt: skip
    NO_FIGURE,
    all_of,
    amount,
    any_of,
    arithmetic,
    choose,
    clipped,
    equal,
    figure,
    fixed,
    has_text,
    is_number,
    largest,
    negated,
    or_zero,
    shown,
    words,
)
from ..kit.method_names import name_of
from ..kit.styles import LIGHTS
from ..kit.workbook import Ref, Sheet
from .desk_tables import Tables

FIRST_FREE_ROW = 12
_OK, _CAUTION = "ok", "caution"
_FAR_ABOVE = 1.25  # With no limit to go by, today's VaR is a caution at this multiple of the headline.
_ENOUGH_DAYS = 250  # The length of Basel's backtest.
_SIGNS = ("Stale runs", "Outliers", "Likely splits")


def _volatility(tables: Tables, var: Ref, limit: Ref) -> tuple[Ref, Ref]:
    """The highest VaR among the methods that follow the latest volatility."""
    add, methods = tables.workings.add, tables["Methods"].spill
    today = {
        name_of(name): add(f"VaR: {name_of(name)}", figure(methods, name), "money")
        for name in default_methods()
        if METHODS[name].conditional
    }
    highest = add("VaR at today's volatility", largest(*today.values()), "money")
    unknown = negated(any_of(*map(is_number, today.values())))
    source = choose(*(part for name, own in today.items() for part in (equal(highest, own), name)), "")
    limited, over = arithmetic(limit, ">", 0), arithmetic(highest, ">", limit)
    far = arithmetic(highest, ">", arithmetic(or_zero(var), "*", _FAR_ABOVE))
    verdict = choose(
        limited, choose(over, ": OVER THE LIMIT.", ": within the limit."),
        far, f": over {_FAR_ABOVE - 1:.0%} above the headline.",
        ".",
    )  # fmt: skip
    said = words("The highest VaR that follows it is ", amount(highest), " (", source, ")", verdict)
    text = choose(unknown, "Not checked: no method that follows it has a figure. The table of methods says why.", said)
    return text, any_of(unknown, choose(limited, over, far))


def _backtest(tables: Tables) -> tuple[Ref, Ref]:
    rolled, tests, add = tables["Backtest"], tables["Tests"], tables.workings.add
    names = ("Zone", "Exceptions", "Observations", "Expected", "Latest 250 days: zone")
    zone, hits, days, expected, latest = (add(f"Backtest: {name.lower()}", tests.spill.lookup(name)) for name in names)
    lately = any_of(equal(latest, "amber"), equal(latest, "red"))
    few = arithmetic(_ENOUGH_DAYS, ">", or_zero(days))
    said = words(
        "The zone is ", zone, ", with ", hits, choose(equal(hits, 1), " exception in ", " exceptions in "), days,
        " days, against ", fixed(expected, 1), " expected.",
        choose(lately, words(" The latest 250 days are ", latest, "."), ""),
        choose(few, " That is too few days to rely on: give more history, or a shorter window.", ""),
    )  # fmt: skip
    text = choose(rolled.failed, words("Not run: ", rolled.why), tests.failed, words("Not run: ", tests.why), said)
    return text, any_of(negated(equal(zone, "green")), lately, few)


def _warnings(tables: Tables) -> tuple[Ref, Ref]:
    """The headline method's own, the data's and the files', and then the signs of bad prices."""
    headline, check, files = tables["Headline"], tables["Data check"], tables.settings["FileWarnings"]
    note, why = shown(headline.spill, 1, 3), headline.why
    pieces = [
        choose(has_text(note), words(note, ". "), ""),
        choose(equal(why, NOTHING_TO_SAY), "", words(why, ". ")),
        choose(has_text(files), words("On reading the files: ", files, ". "), ""),
        choose(all_of(check.failed, negated(headline.failed)), words("The data were not checked: ", check.why), ""),
    ]
    for name in _SIGNS:
        found = tables.workings.add(name, check.spill.lookup(name))
        pieces.append(choose(arithmetic(or_zero(found), ">", 0), words(f"{name}: ", found, ". "), ""))
    every = tables.workings.add("Warnings", words(*pieces))
    text = clipped(every, 400, "... (all are on the Workings sheet)")
    none = "None, and the prices show no stale runs, outliers or likely splits."
    return choose(has_text(every), text, none), has_text(every)


def _checks(summary: Sheet, tables: Tables, var: Ref, limit: Ref) -> Ref:
    """Gives the number of cautions."""
    parts.section(summary, "A7", 9, "Before you sign")
    summary.set_row(6, 24)
    checks = {
        "Today's volatility": _volatility(tables, var, limit),
        "Backtest": _backtest(tables),
        "Warnings": _warnings(tables),
    }
    cautions = 0
    for row, (label, (text, doubt)) in enumerate(checks.items(), 8):
        summary.put(f"A{row}", label, "bold top")
        summary.merged(f"B{row}:H{row}", text, "left wrap" + " small" * (label == "Warnings"))
        cautions += summary.put(f"I{row}", choose(doubt, _CAUTION, _OK), "bold centre top").value == _CAUTION
        room = {"Warnings": 4, "Backtest": 2}.get(label, 1) * summary.book.live
        lines = max(room, 1 + len(text.value) // 110)
        summary.set_row(row - 1, 3 + 13.5 * lines)
    parts.traffic_lights(summary, "I8:I10", {_OK: "green", _CAUTION: "amber"})
    return tables.workings.add("Cautions", Ref(f'{len(checks)}-COUNTIF(Summary!$I$8:$I$10,"{_OK}")', float(cautions)))


def _position_line(summary: Sheet, tables: Tables) -> None:
    """The position as it was read, so that a wrong column or sign shows beside the figures that it made."""
    check, amounts_from = tables["Data check"], tables.settings["AmountsFrom"]
    source = choose(has_text(amounts_from), amounts_from, check.spill.lookup("Position column"))
    said = words("Position: ", check.spill.lookup("Position lines"), " lines, from ", source)
    summary.merged("A6:E6", choose(check.failed, "Position: not read. See the warnings below.", said), "note fit")
    gross, net = (figure(check.spill, f"Position {name}") for name in ("gross", "net"))
    summary.rows("F6", [["Gross", gross, "Net", net]], ["note right", "money note right"] * 2)


def add_status(summary: Sheet, tables: Tables) -> None:
    settings, headline = tables.settings, tables["Headline"]
    var, es = (
        tables.workings.add(
            f"Headline {name}", choose(headline.failed, NO_FIGURE, shown(headline.spill, 1, j)), "money"
        )
        for j, name in enumerate(("VaR", "ES"), 1)
    )
    typed = settings["Limit"]
    limit = tables.workings.add("Limit, or 0 for none", or_zero(typed), "money")
    limited = arithmetic(limit, ">", 0)
    cautions = _checks(summary, tables, var, limit)
    verdict = choose(
        negated(is_number(var)), "NO VaR",
        negated(has_text(typed)), "no limit",
        negated(limited), "BAD LIMIT",
        arithmetic(var, ">", limit), "BREACH",
        "within limit",
    )  # fmt: skip
    caption = choose(
        equal(cautions, 0), "Status",
        words("Status, with ", cautions, choose(equal(cautions, 1), " caution below", " cautions below")),
    )  # fmt: skip
    title = words(settings["Horizon"], "-day VaR at ", arithmetic(100, "*", settings["Level"]), "%")
    used = choose(negated(limited), "no limit", is_number(var), arithmetic(var, "/", limit), NO_FIGURE)
    entries = [
        ("A", title, var, "money"),
        ("B:C", "Expected shortfall", es, "money"),
        ("D:E", "VaR limit", choose(has_text(typed), typed, "none"), "money"),
        ("F", "Limit used", used, "percent"),
        ("G:I", caption, verdict, "text"),
    ]
    parts.tiles(summary, 4, entries)
    for light, test in (
        ("red", 'AND($G$5<>"within limit",$G$5<>"no limit")'),
        ("amber", f'COUNTIF($I$8:$I$10,"{_OK}")<3'),
        ("green", '$G$5="within limit"'),
    ):
        look = summary.book.file.add_format({"bg_color": LIGHTS[light]})
        rule = {"type": "formula", "criteria": test, "format": look, "stop_if_true": True}
        summary.page.conditional_format("G5:I5", rule)
    _position_line(summary, tables)

"""The last part of the layout: columns of values become named series, and those to measure are chosen."""

from dataclasses import dataclass, replace

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, Unclear, as_option, doubt, listed
from . import long_form
from .body import Body
from .calendars import in_time_order, without_dates
from .choice import Prices, all_are_levels, read_prices
from .columns import Roles, called
from .fields import assets_named, field_of
from .series_names import Heading, read_headings
from .table import Calendar, Choice, Series, Table

_UNHEADED = Heading("Column 1")
_FIRST = Choice((0,))


@dataclass(frozen=True)
class Dating:
    """The dates by their column, whether they repeat as in long form, and whether the table needed no tidying."""

    dates: dict[int, Floats]
    repeated: bool
    simple: bool

    def column_for(self, position: int) -> int | None:
        return max((j for j in self.dates if j < position), default=min(self.dates, default=None))


def _series(heading: Heading, position: int, calendar: Calendar) -> Series:
    return Series(heading.name, position, calendar, heading.header, heading.notes, heading.aliases)


def _words_left_out(body: Body, labels: list[int]) -> tuple[Decision, ...]:
    if not labels:
        return ()
    verbs = ("holds", "is") if len(labels) == 1 else ("hold", "are")
    return (
        doubt("Left out", f"{listed([called(body, j) for j in labels])} {verbs[0]} words, and {verbs[1]} left out"),
    )


def _named_or_numbered(table: Table, wanted: str) -> int:
    numbered = table.numbered
    if (found := table.find(wanted)) is not None:
        return found
    bare = [j for j, series in enumerate(table.series) if series.name.casefold() == wanted.casefold()]
    if bare or (wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(numbered)):
        return bare[0] if bare else numbered[int(wanted[:9]) - 1]
    raise BadInput(
        f'column is "{wanted}", but the columns of values are {listed([table.names[j] for j in numbered], 20)}'
    )


def _only(table: Table, column: int) -> Table:
    choice = Choice((0,), (Decision("Prices", f"{table.names[column]} is used, as asked"),))
    return replace(table, series=(table.series[column],), assets=choice, each=choice, fields=(), numbered=(0,))


def _wide(body: Body, roles: Roles, dating: Dating, options: Settings, asset: long_form.Member | None) -> Table:
    """A column for each series. `asset` is the one that a column of tickers names on every row, if there is one."""
    calendars: dict[int | None, Calendar] = {j: in_time_order(serials, j) for j, serials in dating.dates.items()}
    calendars = calendars or {None: without_dates(body.stop - body.start, options, roles.backwards)}
    values, spare = (roles.values, roles.spare) if roles.values else (roles.spare[-1:], roles.spare[:-1])
    if not values:
        raise BadInput(f"{body.what} holds no numbers")
    own = [dating.column_for(position) for position in values]
    headings, blocks = read_headings(body, values, own), [calendars[j] for j in own]
    series = [_series(*parts) for parts in zip(headings, values, blocks, strict=True)]
    for position in spare:
        header = body.header(position)
        series.append(
            Series(header or called(body, position), position, calendars[dating.column_for(position)], header)
        )
    everything = tuple(range(len(values)))
    words = [j for j in roles.labels if j not in values and not (asset and body.cell(body.stop - 1, j) == asset.name)]
    left_out = (*roles.decisions, *_words_left_out(body, words))
    if body.what != "data":
        return Table(body, tuple(series), Choice(everything, left_out), Choice(everything, left_out))

    prices = read_prices(body, values, headings, blocks)
    assets = each = Choice(tuple(prices.chosen), (*prices.decisions, *left_out), prices.refusal)
    # A file whose columns are mostly fields gives one figure for each asset. In a sheet, each price has its own.
    tidied = body.grid.file is not None and prices.known >= 2 / 3
    untouched = dating.simple and not roles.spare and not roles.labels
    if prices.groups and untouched and not tidied and all_are_levels(body, values, headings):
        each = Choice(everything, left_out)
    elif prices.groups:
        for j, owner in prices.chosen.items():
            series[j] = replace(series[j], name=owner or series[j].name, aliases=(*series[j].aliases, series[j].name))
    if len(prices.chosen) == 1:
        j = next(iter(prices.chosen))
        bare = (field := field_of(series[j].name)) is not None and not field.owner
        if asset is not None:
            aliases = (*series[j].aliases, series[j].name, *asset.aliases)
            series[j] = replace(series[j], name=asset.name, header=series[j].header or asset.name, aliases=aliases)
        elif body.grid.file and (bare or not series[j].header or prices.groups):
            series[j] = replace(
                series[j], aliases=(*series[j].aliases, body.grid.file)
            )  # A vendor names it for its asset.
    table = Table(body, tuple(series), assets, each, prices.groups, assets.columns if tidied else everything)
    if "column" not in options:
        return table
    return _only(table, _named_or_numbered(table, options["column"]))


def _lone_heading(text: str) -> Heading:
    """What `read_headings` makes of one cell over one column, as far as a series needs it."""
    if not text:
        return _UNHEADED
    return Heading(text, text, text, (text, *assets_named(text)))


def only_series(body: Body, options: Settings) -> Table:
    """For a body of one column, which has no dates and at most one heading."""
    heading = _lone_heading(body.header(0)) if body.headings else _UNHEADED
    series = _series(heading, 0, without_dates(body.stop - body.start, options))
    return Table(body, (series,), _FIRST, _FIRST, numbered=(0,))


def _value_column(headings: list[Heading], prices: Prices, wanted: str) -> int:
    """Of long form: the column that was asked for by its header, or else the price."""
    names = [heading.name for heading in headings]
    if wanted.casefold() in map(str.casefold, names):
        return [name.casefold() for name in names].index(wanted.casefold())
    if len(prices.chosen) == 1 and not prices.refusal:
        return next(iter(prices.chosen))
    priced = [j for j in prices.chosen if (field := headings[j].field) and field.is_price]
    if len(priced) == 1 and not prices.refusal:
        return priced[0]
    offers = [f"column={as_option(names[j], j + 1)}" for j in (priced or list(prices.chosen))[:3]]
    raise Unclear(f"the data is in long form, and has {len(names)} columns of values", offers)


def _long(
    body: Body, roles: Roles, dating: Dating, options: Settings, key: list[int], found: list[long_form.Member]
) -> Table:
    ((position, serials),) = dating.dates.items()
    calendars = [in_time_order(serials[member.rows], position, member.rows) for member in found]
    headings = read_headings(body, roles.values, [position] * len(roles.values))
    prices = read_prices(body, roles.values, headings, [calendars[0]] * len(roles.values))
    wanted = options.get("column", "") if body.what == "data" else ""
    value = _value_column(headings, prices, wanted)
    heading, asked = headings[value], wanted.casefold() == headings[value].name.casefold()
    series = tuple(
        Series(
            member.name,
            roles.values[value],
            calendar,
            f"{member.name} {heading.header}".strip(),
            heading.notes,
            member.aliases,
        )
        for member, calendar in zip(found, calendars, strict=True)
    )
    said = [Decision("Prices", f"long form: {', '.join(called(body, j) for j in key)} names the assets")]
    if len(roles.values) > 1:
        said.append(Decision("Prices", f"of the fields, {heading.name} is used", doubtful=not asked))
    # The rows may name fields too, as in "AAPL Close".
    rows = read_prices(
        body, [], [Heading(own.name, field=field_of(own.name)) for own in series], [calendars[0]] * len(series)
    )
    choice = Choice(tuple(rows.chosen), rows.decisions, rows.refusal)
    for j, owner in rows.chosen.items():
        series = (
            (*series[:j], replace(series[j], aliases=(*series[j].aliases, owner)), *series[j + 1 :])
            if owner
            else series
        )
    table = Table(body, series, choice, choice, rows.groups, choice.columns, decisions=tuple(said))
    return _only(table, _named_or_numbered(table, wanted)) if wanted and not asked else table


def assemble(body: Body, roles: Roles, dating: Dating, options: Settings) -> Table:
    key, found = list[int](), list[long_form.Member]()
    if len(dating.dates) == 1 and roles.labels and roles.values:
        key, found = long_form.members(body, roles.labels, next(iter(dating.dates.values())), dating.repeated)
    if len(found) > 1:
        return _long(body, roles, dating, options, key, found)
    return _wide(body, roles, dating, options, found[0] if found else None)

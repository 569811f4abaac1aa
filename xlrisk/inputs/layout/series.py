"""The last part of the layout: columns of values become named series, and those to measure are chosen."""

from dataclasses import dataclass, replace

from ...engine.core.arrays import Floats, Settings
from ...engine.core.errors import BadInput
from ..base.decisions import Decision, Unclear, as_option, listed
from ..cells.grid import label
from . import long_form
from .body import Body
from .calendars import in_time_order, without_dates
from .choice import MOST_OFFERED, Prices, all_are_levels, read_prices
from .columns import Roles, called
from .fields import assets_named, field_of
from .series_names import Heading, read_headings
from .table import Calendar, Choice, Series, Table

_UNHEADED = Heading("Column 1")
_FIRST = Choice((0,))
_MOSTLY_FIELDS = 2 / 3  # The share of a file's columns.
_MOST_LABELS = 3  # So few distinct texts in a column are labels, even with digits in them.
_MOST_LISTED = 20
_LONGEST_NUMBER = 9  # In digits. No table has more columns.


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


def _may_be_values(body: Body, position: int) -> bool:
    """Return whether a column of words may be numbers in a spelling that we lack. A label is constant, or has none."""
    texts = [label(cell) for cell in body.sample(position)]
    with_digits = sum(any(map(str.isdigit, text)) for text in texts)
    return 2 * with_digits > len(texts) and len(set(texts)) > _MOST_LABELS


def _words_left_out(body: Body, labels: list[int]) -> tuple[Decision, ...]:
    if not labels:
        return ()
    names = listed([called(body, j) for j in labels])
    text = f"{names} holds words, and is left out" if len(labels) == 1 else f"{names} hold words, and are left out"
    return (Decision("Left out", text, doubtful=any(_may_be_values(body, j) for j in labels)),)


def _as_notes(decisions: tuple[Decision, ...]) -> tuple[Decision, ...]:
    return tuple(replace(decision, doubtful=False) for decision in decisions)


def _named_or_numbered(table: Table, wanted: str) -> int:
    named = table.find(wanted)
    if named is not None:
        return named
    for j, series in enumerate(table.series):  # One with no header has a name too, such as "Column 2".
        if series.name.casefold() == wanted.casefold():
            return j
    number = int(wanted[:_LONGEST_NUMBER]) if wanted.isdecimal() else 0
    if 1 <= number <= len(table.numbered):
        return table.numbered[number - 1]
    names = listed([table.names[j] for j in table.numbered], _MOST_LISTED)
    raise BadInput(f'column is "{wanted}", but the columns of values are {names}')


def _only(table: Table, column: int) -> Table:
    choice = Choice((0,), (Decision("Prices", f"{table.names[column]} is used, as asked"),))
    alone = replace(table, series=(table.series[column],), assets=choice, each=choice, fields=(), numbered=(0,))
    return replace(alone, neighbours=table.around(column))


def _named_for_its_asset(series: Series, asset: long_form.Member | None, file: str | None, has_fields: bool) -> Series:
    """Return a table's only price, under the name that a column of tickers gives it, or known by its file's name."""
    if asset is not None:
        aliases = (*series.aliases, series.name, *asset.aliases)
        return replace(series, name=asset.name, header=series.header or asset.name, aliases=aliases)
    field = field_of(series.name)
    is_bare_field = field is not None and not field.owner
    if file and (is_bare_field or not series.header or has_fields):
        return replace(series, aliases=(*series.aliases, file))  # A vendor names a file for its asset.
    return series


def _wide(body: Body, roles: Roles, dating: Dating, options: Settings, asset: long_form.Member | None) -> Table:
    """Return a table with a column for each series. `asset` is the one that tickers name on every row, if any is."""
    calendars: dict[int | None, Calendar] = {j: in_time_order(serials, j) for j, serials in dating.dates.items()}
    if not calendars:
        calendars[None] = without_dates(body.stop - body.start, options, roles.backwards)
    values = roles.values
    spare = roles.spare
    if not values:  # The last spare column is read, so that a refusal can say what is wrong with it.
        values = spare[-1:]
        spare = spare[:-1]
    if not values:
        raise BadInput(f"{body.what} holds no numbers")
    date_positions = [dating.column_for(position) for position in values]
    headings = read_headings(body, values, date_positions)
    blocks = [calendars[j] for j in date_positions]
    series = [_series(*parts) for parts in zip(headings, values, blocks, strict=True)]
    for position in spare:
        header = body.header(position)
        calendar = calendars[dating.column_for(position)]
        series.append(Series(header or called(body, position), position, calendar, header))
    everything = tuple(range(len(values)))
    words = [j for j in roles.labels if j not in values and not (asset and body.cell(body.stop - 1, j) == asset.name)]
    left_out = (*roles.decisions, *_words_left_out(body, words))
    if body.what != "data":
        return Table(body, tuple(series), Choice(everything, left_out), Choice(everything, left_out))

    prices = read_prices(body, values, headings, blocks)
    if len(prices.chosen) == 1 and len(values) > 1 and not any(decision.doubtful for decision in prices.decisions):
        left_out = _as_notes(left_out)  # Beside one asset's price, whatever else is left out is one more field.
    assets = each = Choice(tuple(prices.chosen), (*prices.decisions, *left_out), prices.refusal)
    # A file whose columns are mostly fields gives one figure for each asset. In a sheet, each price has its own.
    tidied = body.grid.file is not None and prices.known >= _MOSTLY_FIELDS
    untouched = dating.simple and not roles.spare and not roles.labels
    if prices.groups and untouched and not tidied and all_are_levels(body, values, headings):
        each = Choice(everything, left_out)
    elif prices.groups:
        for j, owner in prices.chosen.items():
            series[j] = replace(series[j], name=owner or series[j].name, aliases=(*series[j].aliases, series[j].name))
    if len(prices.chosen) == 1:
        (j,) = prices.chosen
        series[j] = _named_for_its_asset(series[j], asset, body.grid.file, bool(prices.groups))
    table = Table(body, tuple(series), assets, each, prices.groups, assets.columns if tidied else everything)
    if "column" not in options:
        return table
    return _only(table, _named_or_numbered(table, options["column"]))


def _lone_heading(text: str) -> Heading:
    """Return what `read_headings` makes of one cell over one column, as far as a series needs it."""
    if not text:
        return _UNHEADED
    return Heading(text, text, text, (text, *assets_named(text)))


def only_series(body: Body, options: Settings) -> Table:
    """Return the table of a body of one column, which has no dates and at most one heading."""
    heading = _lone_heading(body.header(0)) if body.headings else _UNHEADED
    series = _series(heading, 0, without_dates(body.stop - body.start, options))
    return Table(body, (series,), _FIRST, _FIRST, numbered=(0,))


def _value_column(headings: list[Heading], prices: Prices, wanted: str) -> int:
    """Return the column of long form that was asked for by its header, or else the price."""
    names = [heading.name for heading in headings]
    if wanted.casefold() in map(str.casefold, names):
        return [name.casefold() for name in names].index(wanted.casefold())
    if len(prices.chosen) == 1 and not prices.refusal:
        return next(iter(prices.chosen))
    priced = [j for j in prices.chosen if (field := headings[j].field) and field.is_price]
    if len(priced) == 1 and not prices.refusal:
        return priced[0]
    offers = [f"column={as_option(names[j], j + 1)}" for j in (priced or list(prices.chosen))[:MOST_OFFERED]]
    raise Unclear(f"the data is in long form, and has {len(names)} columns of values", offers)


def _close_beside(headings: list[Heading], value: int, positions: list[int]) -> int | None:
    """Return the position of the close, if the column of values is the adjusted close."""
    fields = [heading.field.name if heading.field else "" for heading in headings]
    if fields[value] == "adjusted" and fields.count("close") == 1:
        return positions[fields.index("close")]
    return None


def _long(
    body: Body, roles: Roles, dating: Dating, options: Settings, key: list[int], members: list[long_form.Member]
) -> Table:
    """Return a table with a row for each date and asset. `key` has the columns that name the assets."""
    ((position, serials),) = dating.dates.items()
    calendars = [in_time_order(serials[member.rows], position, member.rows) for member in members]
    headings = read_headings(body, roles.values, [position] * len(roles.values))
    prices = read_prices(body, roles.values, headings, [calendars[0]] * len(roles.values))
    wanted = options.get("column", "") if body.what == "data" else ""
    value = _value_column(headings, prices, wanted)
    heading = headings[value]
    is_as_asked = wanted.casefold() == heading.name.casefold()
    close = _close_beside(headings, value, roles.values)
    series = []
    for member, calendar in zip(members, calendars, strict=True):
        header = f"{member.name} {heading.header}".strip()
        series.append(Series(member.name, roles.values[value], calendar, header, heading.notes, member.aliases, close))
    decisions = [Decision("Prices", f"long form: {', '.join(called(body, j) for j in key)} names the assets")]
    if len(roles.values) > 1:
        is_usual = is_as_asked or len(prices.chosen) == 1
        decisions.append(Decision("Prices", f"of the fields, {heading.name} is used", doubtful=not is_usual))

    # The rows may name fields too, as in "AAPL Close".
    row_headings = [Heading(member.name, field=field_of(member.name)) for member in members]
    rows = read_prices(body, [], row_headings, [calendars[0]] * len(series))
    for j, owner in rows.chosen.items():
        if owner:
            series[j] = replace(series[j], aliases=(*series[j].aliases, owner))
    choice = Choice(tuple(rows.chosen), rows.decisions, rows.refusal)
    table = Table(body, tuple(series), choice, choice, rows.groups, choice.columns, decisions=tuple(decisions))
    if wanted and not is_as_asked:
        return _only(table, _named_or_numbered(table, wanted))
    return table


def assemble(body: Body, roles: Roles, dating: Dating, options: Settings) -> Table:
    """Return the table, in long form or wide."""
    members: list[long_form.Member] = []
    if len(dating.dates) == 1 and roles.labels and roles.values:
        (serials,) = dating.dates.values()
        key, members = long_form.members(body, roles.labels, serials, dating.repeated)
        if len(members) > 1:
            return _long(body, roles, dating, options, key, members)
    return _wide(body, roles, dating, options, members[0] if members else None)

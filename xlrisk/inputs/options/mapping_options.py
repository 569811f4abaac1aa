"""The options by which a user says what cannot be guessed. Each is a list, and may be given more than once."""

from .entries import read_names, read_pairs
from .option_entry import Option

MAPPING_OPTIONS = {
    "headers": Option(
        read_pairs,
        "What a column of the position table is, as in `headers=Anzahl:quantity, Notes:label`. It wins over every "
        "other rule. A role is a column of the trade table, or `asset`, `name`, `value`, `weight`, `side`, `as of` or "
        "`label`.",
        "pairs of a header, or a column's number from 1, and a role",
        "found from the headers",
    ),
    "fill": Option(
        read_pairs,
        "A value for a column that the position table lacks, or for its blanks, as in `fill=type:forward, "
        "currency:USD`. It goes only to the lines that can have it. "
        "`fill=credit of Corporate:BBB` is for the lines of that name or Type.",
        "pairs of a column of the trade table and a value",
        "nothing is filled",
    ),
    "alias": Option(
        read_pairs,
        "Two names for one thing, as in `alias=SPXW:SPX`. It joins a line to a column of the market, gives such a "
        "column the header that xlrisk needs, or translates a side, a type or a currency, as in `alias=Kupno:buy`.",
        "pairs of names, in either order",
        "no aliases",
    ),
    "skip": Option(
        read_names,
        "The lines of the position table to leave out, with a warning of how much they hold. `unpriced` stands for "
        "every line that cannot be priced.",
        "names or ids of lines; `unpriced`",
        "no line is skipped",
    ),
    "checked": Option(
        read_names,
        "The columns whose moves you have looked at. Their warnings of splits, outliers and stale runs become notes.",
        "names of the data's columns",
        "no columns",
    ),
}

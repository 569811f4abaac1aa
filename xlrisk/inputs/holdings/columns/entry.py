"""One column's entry in the account of a table of holdings."""

from typing import Literal, NamedTuple

Use = Literal["a term", "the amount", "a name", "a label", "a check", "harmless", "unread"]


class ColumnAccount(NamedTuple):
    """What became of one column.

    Attributes
    ----------
    title : What messages call it: its header, or such words as "column 3".
    use : Its class. A term bears on the figure, a check is only compared with it, and a label may group the lines.
    role : What it is taken for, such as "maturity", or an empty string if nothing more is known than its class.
    evidence : Why, in words that can follow "by", such as "its header".
    place : Its place in the table, from 0.
    """

    title: str
    use: Use
    role: str
    evidence: str
    place: int

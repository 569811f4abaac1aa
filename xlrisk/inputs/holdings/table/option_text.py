"""What a text says of an option."""

from typing import NamedTuple

SHARES_IN_US_OPTION = 100.0


class Reading(NamedTuple):
    """One way to read an option's terms. The maturity is None where only a month is given."""

    maturity: float | None
    strike: float
    order: str = ""  # Of the day, month and year, where their spelling leaves it open.
    has_implied_decimals: bool = False  # The strike's digits are read as thousandths, though they could be whole.


class Symbol(NamedTuple):
    """An option's terms, as a symbol or a description has them.

    Attributes
    ----------
    roots : The names that what it is on may have, the likeliest first. There may be none.
    kind : Call or put.
    readings : Every maturity and strike that the text could mean.
    size : The units in a contract, if the text states them, or is in a form that only US listed options have.
    usual_order : The order of day, month and year that its form has, if the form has one.
    is_bare : The text holds nothing else.
    is_code : The text is all in one of the fixed forms, so it cannot have been misread.
    month : The month as it is written, if some reading has no day. Any number beside it is part of it.
    opening : The first word, if it stands before the terms. It may be a side.
    ending : The words after the last of the terms, if what the option is on was named before.
    """

    roots: tuple[str, ...]
    kind: str
    readings: tuple[Reading, ...]
    size: float | None = None
    usual_order: str = ""
    is_bare: bool = True
    is_code: bool = False
    month: str = ""
    opening: str = ""
    ending: tuple[str, ...] = ()

    @property
    def root(self) -> str:
        """The likeliest name of what it is on, or an empty string."""
        return self.roots[0] if self.roots else ""

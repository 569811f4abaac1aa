"""Where the figures stand in the tables that the desk report reads. Columns count from 0."""


class ContributionColumn:
    """The columns of RISK_CONTRIB."""

    NAME = 0
    VALUE = 1
    VAR_ALONE = 2
    MARGINAL_VAR = 3  # Only a line has one: a book, the others and the total do not.
    PART_OF_VAR = 4
    ES_ALONE = 6
    BOOK = 10  # Empty unless books are named. Row type follows it.


class MethodColumn:
    """The columns of RISK_TABLE."""

    NAME = 0
    VAR = 1
    ES = 2
    NOTE = 3

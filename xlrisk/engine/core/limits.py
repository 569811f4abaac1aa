"""Sizes that are refused before any memory is spent on them."""

from .errors import BadInput

CELLS = 20_000_000
MATRIX_SIDE = 2_000
PATHS = 10_000_000
HORIZON = 10_000
SIMULATED_VALUES = 20_000_000_000
PRICES = 4_000_000_000
SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
DEFAULT_PATHS = 100_000
TEXT_FIELDS = 100_000_000  # Blank ones too, in the rectangle that a text file spans.
# A text file on disk, and the parts of a workbook once they are inflated. At its limit, each may need about 2 GB.
FILE_MEGABYTES = {"text": 500, "xlsx": 600, "xlsb": 300, "ods": 900}


def within(size: float, limit: int, what: str) -> None:
    """Raise `BadInput` if `size` is over `limit`. `what` names the size."""
    if size > limit:
        raise BadInput(f"{what} is {size:,.0f}, and the limit is {limit:,}")


def check_file_size(size: int, kind: str, what: str) -> None:
    """Refuse a file of `size` bytes if that is too large for its kind."""
    megabytes = -(-size // 1_000_000)  # Rounded up.
    within(megabytes, FILE_MEGABYTES[kind], f"the size in MB of {what}")


def check_simulation(values: int) -> None:
    """Refuse a call that would simulate too many `values`, over all its simulations. Ask before the first of them."""
    if values > SIMULATED_VALUES:
        raise BadInput(
            f"this call would simulate {values:,} values (paths x periods x assets, over all its forecasts), and the "
            f"limit is {SIMULATED_VALUES:,}; give fewer paths or resamples, as in paths=10000"
        )


def check_spill(rows: int, columns: int) -> None:
    """Refuse a result that would not fit on a sheet."""
    within(rows, SHEET_ROWS, "the result is larger than a sheet: its number of rows")
    within(columns, SHEET_COLUMNS, "the result is larger than a sheet: its number of columns")
    within(rows * columns, CELLS, "the number of cells in the result")

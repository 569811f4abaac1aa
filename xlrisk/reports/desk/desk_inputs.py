"""What a desk report is made from."""

from dataclasses import dataclass, field

from ...engine.core.arrays import Settings
from ...udfs.registry import Rows
from .contents import Has

ALL_ASSETS = "All assets"
SCENARIO_HEADER = ["Name", "Start", "End", ALL_ASSETS]
PLAIN_SHOCKS = {"Everything down 10%": -0.1, "Everything up 10%": 0.1}


@dataclass(frozen=True)
class Desk:
    """The cells of a report's three input sheets, what its portfolio has, and its settings."""

    prices: Rows
    positions: Rows
    scenarios: Rows
    has: Has
    level: float = 0.99
    horizon: int = 1
    method: str = "hist"
    limit: float | None = None
    history: int | None = None
    window: int = 250
    data_options: str = ""  # Those that every formula takes.
    options: Settings = field(default_factory=dict)  # Those that only some take. Each has a setting of its own.
    source: str = ""
    amounts_from: str = ""  # The header in the user's own file, which the Positions sheet does not have.
    shows_cents: bool = False
    file_warnings: tuple[str, ...] = ()  # From reading the user's files, whose faults the sheets may not have.

    @property
    def line_label(self) -> str:
        """What a line of the position is called."""
        return "Trade" if Has.TERMS in self.has else "Asset"

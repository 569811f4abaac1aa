"""What is asked for: a method, its settings, and the rules for the horizon."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from ..losses.rules import Rules
from ..methods.catalogue import Method
from ..portfolio.conventions import Conventions
from ..portfolio.portfolio import Portfolio


@dataclass(frozen=True)
class Specification:
    """The part of a `Model` that can be changed and asked about without fitting anything."""

    method: Method
    settings: Mapping[str, Any] = field(default_factory=dict)
    rules: Rules = Rules()
    label: str = ""

    def __post_init__(self) -> None:
        if self.method.typed is not None and not isinstance(self.settings, self.method.typed):
            object.__setattr__(self, "settings", self.method.typed.remembered(self.settings))

    @property
    def name(self) -> str:
        return self.label or self.method.name

    @property
    def joint(self) -> bool:
        """Whether the assets are modelled together, and not only their summed P&L."""
        return self.method.joint or self.method.joint_if(self.settings)

    def with_settings(self, **changes: Any) -> Self:
        return replace(self, settings={**self.settings, **changes})

    def with_defaults_of(self, conventions: Conventions) -> Self:
        defaults = conventions.default_settings
        if not defaults:
            return self
        lacking = [name for name in defaults if name in self.method.settings and name not in self.settings]
        if not lacking:
            return self
        return self.with_settings(**{name: defaults[name] for name in lacking})

    def given(self, group: str) -> list[str]:
        """Return those settings of a group, such as `per_period`, that are given. A mean of 0 suits any unit."""
        return [name for name in getattr(self.settings, group, ()) if self.settings.get(name)]

    def draws(self, book: Portfolio, portfolios: int = 1) -> int:
        """Return how many values are simulated to forecast so many portfolios of the same instruments."""
        if self.method.draws is None:
            return 0
        return self.method.draws(self.rules, book.changes.shape[1], portfolios, **self.settings)

"""Method names and options, as models for the engine."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import Any

from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput
from ..engine.core.notes import warn
from ..engine.measurement.model import Model, Rules
from ..engine.methods.catalogue import METHODS, Method
from ..inputs.cells.grid import grid, is_absent, label
from ..inputs.meaning.history import History
from ..inputs.options.parsing import reader_of, stem, subset
from ..inputs.options.values import choice
from .exposure import Exposure
from .marginals import read_marginals

DEFAULT_METHOD = "hist"
_ALIASES = {"historical": "hist", "gaussian": "normal", "student": "t", "riskmetrics": "ewma"}
_rules = lru_cache(maxsize=256, typed=True)(Rules)  # Rules cannot be edited, so each set is checked once.


class WithMethodSettings(Collection[str]):
    """Some options, and the settings of every method. It follows the catalogue, even if that grows later."""

    def __init__(self, *options: str) -> None:
        self._options = options

    def __iter__(self) -> Iterator[str]:
        settings = (name for method in METHODS.values() for name in method.settings)
        return iter(dict.fromkeys([*self._options, *settings]))

    def __contains__(self, name: object) -> bool:
        return name in self._options or any(name in method.settings for method in METHODS.values())

    def __len__(self) -> int:
        return len(list(iter(self)))

    def plus(self, *options: str) -> "WithMethodSettings":
        return WithMethodSettings(*self._options, *options)


METHOD_SETTINGS = WithMethodSettings()


def read_method_name(cell: Any, what: str = "method") -> str:
    return str(choice(*METHODS, **_ALIASES)(cell, what))


def read_rules(options: Settings, horizon: int) -> Rules:
    scaling = options.get("scaling", "model")
    return _rules(horizon, scaling, options.get("relative", False), options.get("strict", False))


def build_model(method: Method, options: Settings, horizon: int = 1, name: str = "") -> Model:
    return Model(method, subset(options, method.settings), read_rules(options, horizon), name)


def read_models(value: Any, options: Settings, horizon: int, default: Sequence[str]) -> list[Model]:
    """From a list or range of names. "garch:t" gives that method's main setting, and every option passes through."""
    text = ",".join(
        default if is_absent(value) else (label(cell) for _, row in grid(value, "methods").rows() for cell in row)
    )
    models, entries = [], dict.fromkeys(re.findall(r"[^\s,;]+", text.lower()))
    for entry in entries:
        name, _, setting = entry.partition(":")
        method = METHODS[read_method_name(name, "method")]
        main = {method.settings[0]: reader_of(method.settings[0])(setting, method.settings[0])} if setting else {}
        own = {key: given for key, given in (options | main).items() if given is not None}
        if len(entries) > 1:
            own = {
                key: given
                for key, given in own.items()
                if key in main or method.typed is None or method.typed.suits(key, own)
            }
        models.append(build_model(method, own, horizon, entry if setting else ""))
    if not models:
        raise BadInput("no method is named")
    used = {name for model in models for name in model.settings} | {"seed"}
    for name in options:
        if stem(name) in METHOD_SETTINGS and name not in used:
            raise BadInput(f"the option {name} does not apply to {', '.join(model.name for model in models)}")
    return models


def read_model(value: Any, options: Settings, horizon: int = 1) -> Model:
    models = read_models(value, options, horizon, [DEFAULT_METHOD])
    if len(models) > 1:
        raise BadInput(f"method must be one name; got {len(models)}")
    return models[0]


def for_history(model: Model, history: History) -> Model:
    """A mean that is given for losses is turned, as the model is of the gains."""
    if history.kind != "losses" or "mean" not in model.settings:
        return model
    return model.with_settings(mean=-model.settings["mean"])


def matched(model: Model, exposure: Exposure) -> Model:
    """The model for this data: see `for_history`. A list of marginals is put in the order of the book's assets."""
    listed = model.settings.get("marginals")
    if isinstance(listed, tuple):
        model = model.with_settings(marginals=read_marginals(listed, exposure))
    return for_history(model, exposure.history)


def warn_of_shared_mean(model: Model, exposure: Exposure) -> None:
    """For a figure that measures parts of a portfolio alone."""
    if model.given("per_period") and exposure.book.single is None:
        warn("the given mean is the whole portfolio's, and each part that is measured alone is credited with all of it")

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


def _entries(value: Any, default: Sequence[str]) -> list[str]:
    """Return each distinct entry of a list or a range, such as "garch:t", in order."""
    if is_absent(value):
        texts = list(default)
    else:
        texts = [label(cell) for _, row in grid(value, "methods").rows() for cell in row]
    entries = re.findall(r"[^\s,;]+", ",".join(texts).lower())
    return list(dict.fromkeys(entries))


def _model_of_entry(entry: str, options: Settings, horizon: int, is_one_of_several: bool) -> Model:
    """Return one entry's model. Beside other methods, it passes over an option that does not suit its settings."""
    name, _, after_colon = entry.partition(":")
    method = METHODS[read_method_name(name, "method")]
    main_setting = {}
    if after_colon:
        main_name = method.settings[0]
        main_setting[main_name] = reader_of(main_name)(after_colon, main_name)
    given = {key: value for key, value in (options | main_setting).items() if value is not None}
    if is_one_of_several and method.typed is not None:
        given = {key: value for key, value in given.items() if key in main_setting or method.typed.suits(key, given)}
    return build_model(method, given, horizon, entry if after_colon else "")


def read_models(value: Any, options: Settings, horizon: int, default: Sequence[str]) -> list[Model]:
    """Return a model for each name in a list or a range.

    "garch:t" gives that method's main setting. Each option goes to every method that has it, and one must have it.
    """
    entries = _entries(value, default)
    models = [_model_of_entry(entry, options, horizon, len(entries) > 1) for entry in entries]
    if not models:
        raise BadInput("no method is named")
    used = {name for model in models for name in model.settings}
    used.add("seed")  # It also seeds what is done with the models, such as a bootstrap.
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
    """Return the model for this history. A mean that is given for losses is turned, as the model is of the gains."""
    if history.kind != "losses" or "mean" not in model.settings:
        return model
    return model.with_settings(mean=-model.settings["mean"])


def matched(model: Model, exposure: Exposure) -> Model:
    """Return what `for_history` does, with any list of marginals put in the order of the portfolio's assets."""
    marginals = model.settings.get("marginals")
    if isinstance(marginals, tuple):
        model = model.with_settings(marginals=read_marginals(marginals, exposure))
    return for_history(model, exposure.history)


def warn_of_shared_mean(model: Model, exposure: Exposure) -> None:
    """Warn that a given mean does not suit a figure that measures parts of a portfolio alone."""
    if model.given("per_period") and exposure.book.single is None:
        warn("the given mean is the whole portfolio's, and each part that is measured alone is credited with all of it")

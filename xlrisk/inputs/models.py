"""Method names and options, as models for the engine."""

import re
from collections.abc import Sequence
from typing import Any

from ..engine.arrays import Settings
from ..engine.errors import BadInput
from ..engine.methods.catalogue import METHODS, Method
from ..engine.risk import Model, Rules
from .cells import grid, is_absent, label
from .options import OPTIONS, stem, subset
from .values import choice

METHOD_SETTINGS = tuple(dict.fromkeys(name for method in METHODS.values() for name in method.settings))
read_method_name = choice(*METHODS, historical="hist", gaussian="normal", student="t", riskmetrics="ewma")


def read_rules(options: Settings, horizon: int) -> Rules:
    return Rules(horizon, options.get("scaling", "model"), options.get("relative", False))


def build_model(method: Method, options: Settings, horizon: int = 1, name: str = "") -> Model:
    settings = subset(options, method.settings)
    if settings.get("decay") == "fit" and not method.conditional:
        raise BadInput(f"decay=fit applies to an EWMA, not to the {method.name} method")
    if "mean" in settings and options.get("kind") == "losses":
        settings["mean"] = -settings["mean"]  # Given for the losses, and used for the gains.
    return Model(method, settings, read_rules(options, horizon), name)


def read_models(value: Any, options: Settings, horizon: int, default: Sequence[str]) -> list[Model]:
    """From a list or range of names. "garch:t" gives that method's main setting, and every option passes through."""
    text = ",".join(
        default if is_absent(value) else (label(cell) for _, row in grid(value, "methods").rows() for cell in row)
    )
    models = []
    for entry in dict.fromkeys(re.findall(r"[^\s,;]+", text.lower())):
        name, _, setting = entry.partition(":")
        method = METHODS[read_method_name(name, "method")]
        main = {method.settings[0]: OPTIONS[method.settings[0]].read(setting, method.settings[0])} if setting else {}
        own = {key: given for key, given in (options | main).items() if given is not None}
        models.append(build_model(method, own, horizon, entry if setting else ""))
    if not models:
        raise BadInput("no method is named")
    used = {name for model in models for name in model.method.settings} | {"seed"}
    for name in options:
        if stem(name) in METHOD_SETTINGS and stem(name) not in used:
            raise BadInput(f"the option {name} does not apply to {', '.join(model.name for model in models)}")
    return models


def read_model(value: Any, options: Settings, horizon: int = 1) -> Model:
    models = read_models(value, options, horizon, ["hist"])
    if len(models) > 1:
        raise BadInput(f"method must be one name; got {len(models)}")
    return models[0]

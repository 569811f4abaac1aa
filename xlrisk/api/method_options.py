"""The options that several functions take, and a method's main setting, covariates and marginals."""

from typing import Any

from ..assembly.exposure import Exposure, read_portfolio
from ..assembly.marginals import read_marginals
from ..assembly.model_choice import METHOD_SETTINGS, build_model, matched, read_method_name
from ..engine.core.arrays import Settings
from ..engine.core.errors import BadInput
from ..engine.measurement.model import Model
from ..engine.methods.catalogue import METHODS, Method
from ..inputs.arguments.aligned import TERM_OPTIONS, read_covariates
from ..inputs.cells.grid import is_absent
from ..inputs.meaning.history import History
from ..inputs.options.parsing import HOLDING, READING, RULES, SAMPLE, reader_of, with_setting
from ..inputs.options.values import Reader, argument, items

COMMON = (*READING, *SAMPLE, *HOLDING, *RULES)
ANY_METHOD = METHOD_SETTINGS.plus(*COMMON)
_TERM_READERS: dict[str, Reader] = dict.fromkeys(TERM_OPTIONS, items)


def named_method(text: str, setting: Any = None) -> tuple[Method, Any]:
    """Return the method and its main setting, which may follow a colon, as in garch:t, or be given apart."""
    name, _, after_colon = str(text).partition(":")
    method = METHODS.get(name) or METHODS[read_method_name(name)]
    if after_colon and not is_absent(setting):
        raise BadInput(f"the main setting of {method.name} is given twice")
    return method, after_colon or setting


def term_options(method: Method) -> tuple[str, ...]:
    """Return the options that choose among covariates, if the method takes any."""
    return tuple(TERM_OPTIONS) if method.takes_covariates else ()


def term_readers(method: Method) -> dict[str, Reader] | None:
    return _TERM_READERS if method.takes_covariates else None


def with_main_setting(method: Method, setting: Any, options: Settings) -> Settings:
    """Return the options with the method's main setting, where that was given as an argument."""
    if is_absent(setting):
        return options
    if not method.settings:
        raise BadInput(f"{method.name} has no settings")
    name = method.settings[0]
    return with_setting(options, name, argument(setting, name, reader_of(name)))


def covariate_settings(method: Method, covariates: Any, history: History, options: Settings) -> Settings:
    """Return the setting that carries the covariates to the method, or nothing if none are given."""
    if not is_absent(covariates):
        if not method.takes_covariates:
            takers = " or ".join(name for name, known in METHODS.items() if known.takes_covariates)
            raise BadInput(f"covariates apply to the {takers} method only")
        return {"covariates": read_covariates(covariates, history, options)}
    for name in term_options(method):
        if name in options:
            raise BadInput(f"the option {name} chooses among covariates, and none are given")
    return {}


def joint_inputs(
    method: Method, data: Any, position: Any, horizon: int, setting: Any, options: Settings
) -> tuple[Exposure, Model]:
    """Return the portfolio and the model, for a method that models the assets together.

    The main setting may be a table of marginals, which only the data can make sense of.
    """
    exposure = read_portfolio(data, position, options, equal=True)
    gives_marginals = not is_absent(setting) and method.settings[:1] == ("marginals",)
    if not gives_marginals:
        model = build_model(method, with_main_setting(method, setting, options), horizon)
        return exposure, matched(model, exposure)
    if "marginals" in options:
        raise BadInput("marginals is given twice, as an argument and as an option")
    marginals = read_marginals(setting, exposure)
    return exposure, build_model(method, options | {"marginals": marginals}, horizon)


def side_of(options: Settings) -> int:
    """Return -1 for a short position, and 1 for a long one."""
    return -1 if options.get("side") == "short" else 1

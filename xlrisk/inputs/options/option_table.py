"""Every option, by name. Each is declared in the module of its topic."""

import re
from functools import lru_cache

from ...engine.methods.catalogue import METHODS
from .data_options import DATA_OPTIONS
from .mapping_options import MAPPING_OPTIONS
from .model_options import MODEL_OPTIONS
from .option_entry import joined
from .position_options import POSITION_OPTIONS
from .result_options import RESULT_OPTIONS

OPTIONS = joined(DATA_OPTIONS, POSITION_OPTIONS, MAPPING_OPTIONS, MODEL_OPTIONS, RESULT_OPTIONS)
SPELLINGS = {
    "annualise": "annualize",
    "lambda": "decay",
    "nu": "df",
    "alpha1": "alpha",
    "beta1": "beta",
    "gamma1": "gamma",
    "phi": "phi1",
}
_LAGGED = re.compile(r"(phi|alpha|gamma|beta)[1-9]\d{0,2}")


@lru_cache(maxsize=1024)
def stem(name: str) -> str:
    """Return an option's name without its lag: that of `alpha2` is `alpha`."""
    match = _LAGGED.fullmatch(name)
    return match[1] if match else name


def is_option(name: str) -> bool:
    """Return whether some function has an option of this name, which is written as `keyword` gives it."""
    name = stem(SPELLINGS.get(name, name))
    return name in OPTIONS or any(name in method.settings for method in METHODS.values())

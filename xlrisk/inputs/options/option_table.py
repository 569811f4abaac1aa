"""Every option, by name. Each is declared in the module of its topic."""

from .data_options import DATA_OPTIONS
from .model_options import MODEL_OPTIONS
from .option_entry import joined
from .position_options import POSITION_OPTIONS
from .result_options import RESULT_OPTIONS

OPTIONS = joined(DATA_OPTIONS, POSITION_OPTIONS, MODEL_OPTIONS, RESULT_OPTIONS)

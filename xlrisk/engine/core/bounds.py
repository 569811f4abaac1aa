"""A fitted parameter on a bound is a warning about that parameter, but seldom about a risk figure.

On its bound a model becomes a simpler one that is sound: a t is the normal, and a GARCH is a constant variance or an
EWMA. So a table of parameters shows the message, and a VaR has it as a note.
"""

import math

from .messages import MODERATE, SLIGHT, Message
from .notes import Notes, note, warn


class OnBound(Message):
    """A warning that a parameter is on a bound. It bears on no figure of up to `harmless_horizon` periods."""

    effect = SLIGHT
    harmless_horizon = math.inf


class NeverFades(OnBound):
    """A warning that shocks never fade. Within two weeks a usual GARCH, too, keeps nearly all of a shock."""

    effect = MODERATE / 2
    harmless_horizon = 10


def bears_on_figure(message: str, horizon: float) -> bool:
    """Return whether a fit's warning puts a risk figure over so many periods in doubt."""
    return not isinstance(message, OnBound) or horizon > message.harmless_horizon


class BoundsAsNotes(Notes):
    """A block that passes on all that it hears, but as notes those bounds that do not bear on the horizon's figure."""

    def __init__(self, horizon: float) -> None:
        super().__init__()
        self._horizon = horizon

    def __exit__(self, *exception: object) -> None:
        super().__exit__(*exception)
        for message in self._messages.with_notes():
            if bears_on_figure(message, self._horizon):
                warn(message)
            else:
                note(str(message), "Fit")

"""The text of a warning that shows a reading to be absurd."""

from .messages import OTHER_SCALE, Message


class Absurd(Message):
    """A warning that the input cannot mean what the options say, as when a level is taken for returns.

    A user who typed those options gets the figure, with the warning. But they are never offered as advice.
    """

    effect = 10 * OTHER_SCALE

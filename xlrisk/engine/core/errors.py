"""The exceptions that xlrisk raises on purpose."""


class RiskError(ValueError):
    """A call that has no number to give. It is the base of `BadInput` and `NoAnswer`, and is a `ValueError`.

    Parameters
    ----------
    *args : str
        The message, which names the cause. Its wording may change between releases.

    Attributes
    ----------
    excel_error : str
        The error that a worksheet cell shows for it.
    """

    excel_error = "#VALUE!"


class BadInput(RiskError):
    """The input cannot be read, or breaks a rule: a level of 99, say, or NaN in the data. A cell shows #VALUE!.

    Parameters
    ----------
    *args : str
        The message, which names the input and the rule that it breaks.
    """


class NoAnswer(RiskError):
    """The input was read, but the figure does not exist: too little data, a failed fit, an infinite ES.

    A cell shows #NUM!.

    Parameters
    ----------
    *args : str
        The message, which says why there is no figure.
    """

    excel_error = "#NUM!"


def require_observations(count: int, least: int, purpose: str) -> None:
    """Raise `NoAnswer` if there are fewer than `least` observations. `purpose` names what needs them."""
    if count < least:
        raise NoAnswer(f"{purpose} needs at least {least} observations; got {count}")

"""The exceptions that xlrisk raises on purpose."""


class RiskError(ValueError):
    """A call that has no number to give. The message names the cause."""

    excel_error = "#VALUE!"


class BadInput(RiskError):
    """The input cannot be read, or breaks a rule."""


class NoAnswer(RiskError):
    """The input was read, but the figure does not exist: too little data, a failed fit, an infinite ES."""

    excel_error = "#NUM!"


def require_observations(count: int, least: int, purpose: str) -> None:
    if count < least:
        raise NoAnswer(f"{purpose} needs at least {least} observations; got {count}")

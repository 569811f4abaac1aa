"""Advice for a table that is taken for trades only because its classes of shares are lettered as options are."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...engine.core.errors import BadInput
from ..base.decisions import ToComplete, Unclear
from ..lexicon.instrument_words import LETTERS_OF_CLASSES
from .faults import LinesRefused, faults_in
from .form_choice import FormChoice


@contextmanager
def advice_on_classes(choice: FormChoice) -> Iterator[None]:
    """Add to a refusal how to keep a table plain, if C, P or PE made it trades and may be classes of shares."""
    try:
        yield
    except BadInput as refusal:
        sheet = choice.sheet
        has_remedies = isinstance(refusal, Unclear) and not all(isinstance(one, ToComplete) for one in refusal.remedies)
        if has_remedies or not choice.by_its_lines or sheet.filled("strike").any():
            raise
        columns = [column for column in sheet.having("type") if column is not sheet.name_column]
        titles = [column.title for column in columns if column.strings & LETTERS_OF_CLASSES]
        if not titles:
            raise
        advice = f"; if no line is an option, leave out {' and '.join(titles)}"
        faults = [
            fault._replace(cause=fault.cause + advice, message=fault.message + advice) for fault in faults_in(refusal)
        ]
        if faults:
            raise LinesRefused(faults) from None
        raise BadInput(f"{refusal}{advice}") from None

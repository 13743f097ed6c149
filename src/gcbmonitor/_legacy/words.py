"""What earlier releases had in `display.lead`, `sensitivity` and `watches`."""

from collections.abc import Callable

from ..analysis.examination import Examination, _is_of_the_alarm
from ..analysis.outlook import Outlook
from ..analysis.result import Result
from ..display import _outlook
from ..display.phrases import bullets

LEVELS = "A level is the intended chance of a false alarm over the whole watch."


def outlook_sentences(result: Result, outlook: Outlook) -> list[str]:
    """The outlook, with its table as a list."""
    rows = (
        f"{fraud}. {'; '.join(f'{heading}: {cell}' for heading, cell in row.items())}."
        for fraud, row in _outlook.table(outlook).iterrows()
    )
    blocks = [_outlook.introduction(outlook), bullets(rows), *_outlook.caveats(result, outlook)]
    return [block for block in blocks if block]


def in_one_sentence(
    result: Result, examination: Examination | None, quote: Callable[[str], str] = str
) -> str:
    """What the examination says of an alarm, and otherwise nothing."""
    from ..display.sensitivity import finding  # which imports this name

    strictest = result.strictest_alarm
    if strictest is None:
        return ""
    if examination is None or not _is_of_the_alarm(result, examination):
        return (
            f"The alarm of {strictest.first_crossing} has not been checked against the individual "
            "estimates of each flux: none are stored for the release that raised it."
        )
    return finding(examination, quote)

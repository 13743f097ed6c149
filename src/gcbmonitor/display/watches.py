"""The second watch, and the outlook for both watches, in words."""

from ..analysis.outlook import LEVEL, Outlook, Prospect
from ..analysis.result import Result
from ..analysis.second_watch import first_possible_alarm, registration
from ..design import Design
from .phrases import chance, fixed, listed, p_value_text, percent, sentence, span

# Below this chance the alarms are few and partly false, and their mean time says little.
_FEW_NOTICE = 0.1

PURPOSE = (
    "Like the paper's test, it looks for a fall in the imbalance. But it ignores an offset that "
    "all of a release's years share, and does not need to know when a fraud starts. The price is "
    "that it is slow, is weak against a sudden step, and tests no year before 2026. It raises more "
    "false alarms under a steep trend, or if new years are noisier than old ones or first come "
    "out too low."
)


def second_verdict(result: Result) -> str:
    """Where the second watch stands; nothing before it was registered."""
    watch = result.second_watch
    if watch is None:
        fault = result.second_watch_fault
        return fault and f"The second watch cannot be run, since {fault.rstrip('.')}."
    if not watch.steps:
        return (
            f"The second watch covers {span(watch.first_year, watch.last_year)}. Its first test "
            f"comes with release {watch.first_year + 1}."
        )
    tests = watch.tests[::-1]
    raised = [f"at the {percent(t.alpha)} level in {t.first_crossing}" for t in tests if t.rejected]
    quiet = [percent(test.alpha) for test in tests if not test.rejected]
    if not raised:
        found = f"no alarm at the {listed(quiet, 'or')} level"
    else:
        found = f"an alarm {listed(raised)}" + (f"; none at {listed(quiet, 'or')}" if quiet else "")
    last, earliest = watch.steps[-1].year, first_possible_alarm(LEVEL)
    stage = " It has ended." * (last == watch.last_year)
    if last < earliest:
        stage = f" That says little yet: no figures could raise its 5% alarm before {earliest}."
    return (
        f"For {span(watch.first_year, last)}, the second watch gives {found} (sequential p-value "
        f"{p_value_text(watch.p_value or 0)}).{stage} "
        "The paper's test alone is the verdict of record."
    )


def registered() -> str:
    return (
        f"Its design and thresholds were fixed on {registration().date}, with no figure for "
        f"{registration().rule.first_year} used, though some were public. That date rests on the "
        "project's own history. A term is provisional while its release is preliminary."
    )


def first_watch_name(design: Design) -> str:
    is_papers = design == Design(alphas=design.alphas)
    return "the paper's test" if is_papers else "this design's test"


def outlook_sentences(result: Result, outlook: Outlook) -> list[str]:
    """The fraud, a sentence for each watch, and the chance of a false alarm."""
    first = _prospect(first_watch_name(outlook.design), outlook.first)
    with_it, without = outlook.first.chance, outlook.first_without_offset.chance
    if with_it is not None and without is not None and abs(with_it - without) >= 0.05:
        first += (
            f" Without this release's offset of {fixed(outlook.offset, sign=True)} GtC/yr, the "
            f"chance would be {chance(without)}."
        )
    if outlook.design != result.design:
        first += (
            " This report's own design cannot be simulated, so that is with AR(1) and a horizon of "
            f"{outlook.design.horizon}."
        )
    lines = [first, *([_prospect("the second watch", outlook.second)] if outlook.second else [])]
    running = [p for p in (outlook.first, outlook.second) if p and p.chance is not None]
    if not running:
        return [" ".join(lines)]
    who = "at least one of the two raises" if len(running) == 2 else "it raises"
    if len(running) < len(lines):
        who = "the one that is still watching raises"
    wolf = f"If nothing is hidden, the chance that {who} a false alarm from here on is "
    wolf += chance(outlook.false_alarm)
    if abs(outlook.false_alarm - outlook.false_alarm_without_offset) >= 0.02:
        wolf += f", or {chance(outlook.false_alarm_without_offset)} if the offset goes away"
    return [
        f"Suppose that the paper's fraud began in {outlook.start}, the next year to be tested: the "
        "world reports the steep cuts of the Paris goal, and a fifth of them are not made. By "
        f"noticing we mean an alarm at the {percent(LEVEL)} level.",
        "\n".join(f"- {line}" for line in lines),
        f"{wolf}. These chances keep the terms so far. All else is simulated afresh, with no trend "
        "and with revisions like the past ones. Other patterns of revision fit the past as well, "
        "so read them as rough.",
    ]


def usual_wait(prospect: Prospect) -> int | None:
    """In whole years, where enough paths notice for it to mean something."""
    if prospect.wait is None or (prospect.chance or 0) < _FEW_NOTICE:
        return None
    return round(prospect.wait)


def _prospect(name: str, prospect: Prospect) -> str:
    if prospect.alarm_year:
        return f"{sentence(name)} raised its {percent(LEVEL)} alarm in {prospect.alarm_year}."
    if prospect.chance is None:
        return f"{sentence(name)} ended with {prospect.last_year}."
    wait = usual_wait(prospect)
    return (
        f"For {name}, the chance of noticing by {prospect.last_year} is "
        f"**{chance(prospect.chance)}**"
        + (
            f". If the alarm comes, it takes {wait} year{'s' * (wait > 1)} on average."
            if wait
            else "."
        )
    )

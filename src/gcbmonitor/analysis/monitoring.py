"""Run the paper's test on the budget's imbalance (section 4.1), release by release."""

from collections.abc import Mapping

from ..data.release import Release
from ..design import Design
from ..errors import MonitorError
from ..maths.assumptions import checks_of
from ..maths.choice_of_boundary import boundary_for
from ..maths.procedure import Vintage, sequential_test
from ..worlds.observed import OBSERVED
from .record import Record, ReleaseStep
from .second_watch import second_watch


def run(at_hand: Mapping[int, Release], year: int, design: Design, checked: bool = True) -> Record:
    """Both tests as they stood at release `year`. The checks can be spared."""
    _require_releases(at_hand, year, design)
    used = {y: at_hand[y] for y in range(design.baseline_release, year + 1) if y in at_hand}
    vintages = [vintage_of(release) for release in used.values()]
    watch = sequential_test(vintages, design, boundary_for(design, vintages, OBSERVED))
    second = second_watch(at_hand, year)
    return Record(
        design=design,
        boundary=watch.boundary,
        p_value=watch.p_value,
        steps=tuple(ReleaseStep(**vars(step)) for step in watch.steps),
        tests=watch.tests,
        models=watch.models,
        release=year,
        checks=checks_of(vintages, watch) if checked else (),
        releases=used,
        preceding=if_sound(at_hand, min([*used, *(second.releases if second else ())]) - 1),
        second_state=second,
    )


def vintage_of(release: Release) -> Vintage:
    return Vintage(release.year, release.last_year, release.imbalance.to_numpy(dtype=float))


def if_sound(at_hand: Mapping[int, Release], year: int) -> Release | None:
    """A release that the verdict does not rest on, unless it is missing or damaged."""
    try:
        return at_hand.get(year)
    except MonitorError:
        return None


def _require_releases(at_hand: Mapping[int, Release], year: int, design: Design) -> None:
    if year < design.baseline_release:
        raise MonitorError(
            f"release {year} ends in {year - 1}, before the baseline does ({design.baseline_end}); "
            "choose a later release or an earlier baseline end"
        )
    for needed in range(design.baseline_release + 1, year + 1):
        if design.tests(needed - 1) and needed not in at_hand:
            raise MonitorError(
                f"release {needed} is missing: year {needed - 1} is monitored, and only the "
                "release that first held it can give its term"
            )

"""Seeded records from 2027 on, in which we know what really happened."""

from dataclasses import dataclass

import numpy as np
from support import made_up_future

from gcbmonitor import Release

LAST_RELEASE = 2058  # two years past the second watch's last


@dataclass(frozen=True)
class Truth:
    """From `start` on, a gap opens by 0.25 GtC a year, up to 3, in `flux`."""

    flux: str | None
    start: int
    offset_stays: bool

    def gap(self, years):
        return 0.25 * np.clip(np.asarray(years) - self.start + 1, 0, 12) * (self.flux is not None)

    def releases(self, last=LAST_RELEASE, seed=1):
        """A fraud lowers reported emissions. A weak sink leaves in the air what models absorb."""
        offset = None if self.offset_stays else 0
        for release in made_up_future(LAST_RELEASE, offset=offset, seed=seed):
            fluxes = release.fluxes.copy()
            if self.flux:
                fluxes[self.flux] += (-1 if self.flux == "fossil" else 1) * self.gap(fluxes.index)
            if release.year <= last:
                yield Release(release.year, fluxes)


TRUTHS = {
    f"{name}, the offset {'stays' if stays else 'goes'}": Truth(flux, start, stays)
    for name, (flux, start) in {
        "honest": (None, 2026),
        "early fraud": ("fossil", 2026),
        "late fraud": ("fossil", 2043),
        "weakening sink": ("atmosphere", 2030),
    }.items()
    for stays in (True, False)
}


def _growing(start):
    return lambda years: 0.25 * np.clip(years - start + 1, 0, 12)


# What a director must be able to tell apart: the newest release, and the GtC hidden by year.
STORIES = {
    "an episode that is over": (2041, lambda years: 2.6 * ((years >= 2033) & (years <= 2036))),
    "a step that goes on": (2038, lambda years: 2.0 * (years >= 2031)),
    "a fraud that grows": (2044, _growing(2034)),
    "a fraud after the horizon": (2054, lambda years: 2 * _growing(2048)(years)),
    "honest": (2037, lambda years: 0.0 * years),
}


def story(name):
    last, hidden = STORIES[name]
    return list(made_up_future(last, hidden, offset=0, seed=3))

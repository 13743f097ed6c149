"""Find what may be wrong with a release's figures, and whether someone has confirmed it.

`add` stores nothing while a doubt stands, and a verdict's lead names any that was stored unchecked.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..errors import MonitorError
from ..phrases import closed, fixed, listed
from .fluxes import FLUX_NAMES
from .plausibility import implausibility
from .release import GROSS_BY_GUESS, MAY_BE_CUT, UNCHECKED, YEAR_BY_GUESS, Release
from .revisions import lost_carbonation, unrevised_fluxes
from .slips import Slip, slips_beside, slips_in
from .versions import UNKNOWN

IMPLAUSIBLE, SLIP, CUT = "implausible-figures", "doubtful-figure", "cut-figure"
UNREVISED, NO_CARBONATION = "unrevised-release", "no-carbonation"
CARBONATION_GUESSED = "carbonation-guessed"
DOUBT_CODES = (IMPLAUSIBLE, SLIP, CUT, UNREVISED, NO_CARBONATION, CARBONATION_GUESSED)
UNKNOWN_VERSION = "unknown-version"
CONFIRMED = "Confirmed when added: "
_COMPARE = "Compare it with the published figure."
_LABELS = "'fossil excluding carbonation' or 'fossil including carbonation'"


@dataclass(frozen=True)
class Doubt:
    """A doubt about `subject` in `release`, which the `witness` shows, if it takes another."""

    code: str
    release: Release
    subject: str
    cause: str
    cure: str
    witness: Release | None = None

    @property
    def confirmation(self) -> str:
        """Stored releases hold this note word for word, so neither it nor a subject may change."""
        return f"{CONFIRMED}{self.subject} in release {self.release.year} ({self.code})."

    @property
    def is_confirmed(self) -> bool:
        """It stands with whichever of the two releases was added last."""
        is_other = self.witness and self.witness.year != self.release.year
        both = filter(None, (self.release, self.witness if is_other else None))
        return any(self.confirmation in each.provenance.notes for each in both)


def doubts_about(release: Release, others: Sequence[Release]) -> list[Doubt]:
    """Whatever its figures and its notes raise, by themselves or beside other releases."""
    earlier = sorted((old for old in others if old.year < release.year), key=lambda old: -old.year)
    figures = [*_implausible(release, others)] or _slips(release, slips_in(release, others))
    latest = (next(find(release, earlier), None) for find in (_unrevised, _lost_carbonation))
    return [*figures, *filter(None, latest), *_of_its_file(release)]


def doubts_on_adding(new: Release, stored: Iterable[Release]) -> list[Doubt]:
    """Its own, and those that it casts on the next release, as a slip in its last year does."""
    releases = {each.year: each for each in (*stored, new)}
    known, later = list(releases.values()), releases.get(new.year + 1)
    cast = [each for each in doubts_about(later, known) if each.witness is new] if later else []
    return doubts_about(new, known) + cast


def unstated_facts(new: Release, notes_of_its_file: Sequence[str]) -> Iterator[Doubt]:
    """Yield a doubt for each fact that nobody stated: the year, the imbalance and the version."""
    if any(note.startswith(YEAR_BY_GUESS) for note in notes_of_its_file):
        cause = (
            f"Nothing states the release year. The figures end in {new.last_year}, as those of "
            f"release {new.year} do, but so would a later release that has lost its last row."
        )
        yield Doubt("unstated-release", new, "the year", cause, "State the year with --release.")
    if UNCHECKED in notes_of_its_file:
        cause = "The file has no published imbalance, so a slip in its figures would go unnoticed."
        cure = "Give the file the budget's imbalance column."
        yield Doubt("no-imbalance", new, "the unchecked figures", cause, cure)
    if new.provenance.version == UNKNOWN:
        cause = "Nothing states the version, so nothing shows whether the figures are final."
        cure = "State it with --version X.Y."
        yield Doubt(UNKNOWN_VERSION, new, "the lack of a version", cause, cure)


def confirmed(
    new: Release, stored: Sequence[Release], confirm: bool, unstated: Iterable[Doubt] = ()
) -> Release:
    """Return the release with a note for each doubt that stood, or refuse it without `confirm`."""
    found = [*doubts_on_adding(new, stored), *unstated]
    for replaced in (each for each in stored if each.year == new.year):
        found += _slips(new, slips_beside(new, replaced, stored))
    standing = [each for each in found if not each.is_confirmed]
    if not standing:
        return new
    if not confirm:
        causes = " ".join(f"({each.code}) {each.cause} {each.cure}" for each in standing)
        raise MonitorError(
            f"nothing was stored. {causes} If the file is right as it is, pass --confirm"
        )
    notes = (*new.provenance.notes, *(each.confirmation for each in standing))
    return replace(new, provenance=replace(new.provenance, notes=notes))


def _implausible(release: Release, others: Sequence[Release]) -> Iterator[Doubt]:
    if fault := implausibility(release, others):
        subject = f"the {FLUX_NAMES[fault.flux]}" + (f" of {fault.year}" if fault.year else "")
        cause = f"In release {release.year}, {closed(str(fault))}"
        yield Doubt(IMPLAUSIBLE, release, subject, cause, "Do not trust a verdict that uses it.")


def _slips(release: Release, slips: Sequence[Slip]) -> list[Doubt]:
    """One doubt for a jump, and one for all the revisions of each flux."""
    alike: dict[tuple[str, bool], list[Slip]] = {}
    for slip in slips:
        alike.setdefault((slip.flux, slip.earlier is None), []).append(slip)
    return [_slip(release, worst, [each.year for each in rest]) for worst, *rest in alike.values()]


def _slip(release: Release, slip: Slip, other_years: Sequence[int]) -> Doubt:
    figure = release.fluxes.loc[slip.year, slip.flux]
    subject = f"the {FLUX_NAMES[slip.flux]} of {slip.year}"
    if slip.earlier:
        is_replaced = slip.earlier.year == release.year
        other = "the stored version" if is_replaced else f"release {slip.earlier.year}"
        why = (
            f": it is {fixed(figure)} GtC/yr, and {other} has "
            f"{fixed(slip.earlier.fluxes.loc[slip.year, slip.flux])}. That is far beyond any real "
            "revision, so one of the two may be mistyped."
        )
    else:
        why = (
            f" ({fixed(figure)} GtC/yr), and then that year's other fluxes: the imbalance jumps by "
            f"{slip.jump:+.2f} in one year, further than in any real release up to 2026."
        )
    cause = f"In release {release.year}, check {subject}{why}"
    cause += f" The same goes for {listed(sorted(other_years))}." if other_years else ""
    return Doubt(SLIP, release, subject, cause, _COMPARE, slip.earlier)


def _unrevised(new: Release, earlier: Sequence[Release]) -> Iterator[Doubt]:
    for old in earlier:
        if fluxes := unrevised_fluxes(new, old):
            cause = (
                f"Release {new.year} repeats the figures of release {old.year} for "
                f"{listed(FLUX_NAMES[flux] for flux in fluxes)}, which every real release "
                "revises. A verdict that uses it is a what-if."
            )
            cure = "For a real one, add the published workbook."
            yield Doubt(UNREVISED, new, "the repeated figures", cause, cure, old)


def _lost_carbonation(new: Release, earlier: Sequence[Release]) -> Iterator[Doubt]:
    for old in (old for old in earlier if lost_carbonation(new, old)):
        cause = (
            f"Release {new.year} has no cement carbonation, though release {old.year} had. If its "
            "fossil emissions are before carbonation, its imbalance is up to "
            f"{old.fluxes['carbonation'].max():.1f} GtC/yr too high, which hides under-reporting."
        )
        cure = "Give the file its carbonation column."
        yield Doubt(NO_CARBONATION, new, "the lack of carbonation", cause, cure, old)


def _of_its_file(release: Release) -> Iterator[Doubt]:
    for note in release.provenance.notes:
        if note.startswith(MAY_BE_CUT):
            place = note.removeprefix(MAY_BE_CUT)
            cause = f"The file of release {release.year} may be truncated, at {place}"
            cure = "Get it again or, if it is whole, end its last line."
            yield Doubt(CUT, release, "the file's last figure", cause, cure)
        elif note == GROSS_BY_GUESS:
            cause = (
                f"The file of release {release.year} did not show whether its fossil emissions are "
                "before carbonation, and they were taken to be. If not, its imbalance is up to "
                f"{release.fluxes['carbonation'].max():.1f} GtC/yr too low, which mimics "
                "under-reporting."
            )
            cure = f"Label that column {_LABELS}."
            yield Doubt(CARBONATION_GUESSED, release, "the fossil column", cause, cure)

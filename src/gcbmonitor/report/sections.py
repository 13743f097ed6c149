"""Show the yearly report, a section at a time. Its notebook calls these in the page's order."""

from collections import ChainMap
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from ..analysis.comparison import cross_check
from ..analysis.examination import Swaps, as_it_stood, swap_estimates
from ..analysis.firmness import firmness_of, with_datasets
from ..analysis.headline import alarm_year, has_strong_alarm, second_is_louder
from ..analysis.monitoring import run
from ..analysis.outlook import Outlook, outlook_of
from ..analysis.periods import periods_of
from ..analysis.record import Record
from ..analysis.second_watch import without_evidence
from ..api import Result
from ..design import Design
from ..display import (
    amounts,
    answers,
    cautions,
    firmness_words,
    sensitivity,
    supposition,
    verdict,
    watches,
)
from ..display.charts import plot_examination, plot_yearly_change
from ..display.lead import each_test, lead, notice_of, table_of_tests
from ..display.notebook import Exhibits, attach, say, show_table
from ..display.theme import NARROW
from ..errors import MonitorError
from ..phrases import bullets, joined, listed, literal, percent
from ..version import __version__
from . import (
    changes,
    explanations,
    false_alarms,
    period_words,
    prose,
    prospects,
    slides,
    spreadsheet,
    tables,
)
from .emissions_chart import emissions, emissions_chart
from .folder import add_to_manifest, replace_report
from .forwarding import ABOUT
from .last_edition import earlier_results, several_versions
from .score_chart import score_chart


class Report:
    """The yearly report. Each method shows one section, and saves its tables and charts.

    Attributes:
        title: The page's heading. Set it before calling :meth:`lead`.
        restyle: A function ``restyle(figure, name)``, or None. It is called with each chart and
            its file's name, just before the chart is shown and saved.
    """

    def __init__(self, result: Result, show: Exhibits, data_dir: str | Path | None = None) -> None:
        """Take over `show`'s folder from any earlier run. The result knows its own `data_dir`."""
        self.title = prose.QUESTION
        self.restyle: Callable[[Figure, str], object] | None = None
        self._result, self._show, self._release = result, show, result.releases[result.release]
        # The stored releases add the years before the baseline's end, to a what-if too.
        used = {each.year: each for each in result.known_releases}
        self._at_hand = ChainMap(used, result.stored)  # type: ignore[arg-type]
        if show.folder and not show.results:
            replace_report(show.folder, {})
            show.on_save.append(partial(add_to_manifest, show.folder))
        show.results.append(result)
        source = f"{slides.source(result)} Software: gcbmonitor {__version__}."
        attach({ABOUT: {"source": source, "notice": notice_of(result)}})

    @cached_property
    def _outlook(self) -> Outlook:
        return outlook_of(self._result, at_hand=self._at_hand)

    @cached_property
    def _examination(self) -> Swaps | MonitorError:
        return _examined(self._result)

    @cached_property
    def _comparison(self) -> pd.DataFrame | MonitorError:
        try:
            return cross_check(self._at_hand, self._result.release, self._result.design)
        except MonitorError as error:
            return error

    @cached_property
    def _false_alarms(self) -> dict[float, pd.DataFrame]:
        compared = self._comparison if isinstance(self._comparison, pd.DataFrame) else None
        return false_alarms.false_alarms(self._result, self._outlook, self._at_hand, compared)

    def lead(self) -> None:
        """Show the title, the verdict in one sentence, and a table with each test's result."""
        result = self._result
        attach({ABOUT: {"title": f"{self.title} ({prose.edition_line(result)})"}})
        say(f"# {literal(self.title)}", prose.subtitle(result), f"**{lead(result)}.**")
        self._show.table(table_of_tests(result), "report_tests")
        if (newest := max(result.stored)) > result.release:
            say(f"**This is not the latest report: the newer release {newest} is available.**")
        if result.own_releases:
            if len(differences := supposition.differences(result)):
                self._show.table(differences, "report_supposed")
            say(supposition.beside_the_record(result, result.stored))

    def answers(self) -> None:
        """Show what is tested, when and how large the gap is, what is new, and the first chart."""
        result, size = self._result, answers.when_and_how_much(self._result)
        new = f"**What is new?** {answers.what_is_new(result)}"
        others = explanations.other_estimates_in_brief(result, self._examination)
        limit = prose.limit_of_the_verdict(result, prospects.what_is_missed(self._outlook))
        say(limit, prose.how_to_read(result), joined("**When, and how much?**", size, others), new)
        self._show.save(emissions(result), "report_emissions")
        self._figure(emissions_chart(result), "report_imbalance", size, "", slides.EMISSIONS)

    def gravest_caution(self) -> None:
        """Show the first warning in plain words, and say if the design is not the paper's."""
        result, of_record = self._result, None
        if verdict.departures(result):
            with suppress(MonitorError):
                of_record = run(self._at_hand, result.release, Design(), checked=False)
        if caution := joined(prose.other_design(result, of_record), slides.first_warning(result)):
            say(f"**Caution.** {caution}")

    def sign(self) -> None:
        """Show the short answer to "Is there a sign?"."""
        say(prose.is_there_a_sign(self._result))

    def chart(self) -> None:
        """Show each test's score against its alarm lines."""
        result = self._result
        key = joined(each_test(result), slides.SCORES, slides.first_warning(result))
        self._figure(score_chart(result), "report_monitor", each_test(result), "", key)

    def imbalance(self) -> None:
        """Show the gap in each five-year period, and in the years that the first screen names."""
        if self._result.steps:
            self._show.save(tables.imbalances(self._result), "report_imbalance")
        if not (periods := period_words.labelled(periods_of(self._release))):
            say(answers.when_and_how_much(self._result))
            return
        named = period_words.of_the_verdict(self._result)
        self._show.save(period_words.table(periods), "report_periods")
        self._show.save(period_words.table(named), "report_gap")
        say(period_words.INTRODUCTION)
        show_table(period_words.table(periods | named), 1)

    def what_changed(self) -> None:
        """Show each test's result and score, and the gap, beside those of the release before."""
        result = self._result
        try:
            earlier = earlier_results(result, result.stored)
        except MonitorError as error:
            say(f"There is nothing to compare with, because {error}.")
            return
        self._show.save(table := changes.table(result, earlier), "report_changes")
        show_table(table.rename_axis("Release"))
        say(changes.caption(several_versions(result, result.stored)))

    def other_explanations(self) -> None:
        """Show how often chance alone raises such an alarm, and what other estimates give."""
        result = self._result
        say(
            explanations.by_chance(result, self._outlook, self._false_alarms),
            explanations.OTHER_ERRORS,
            explanations.by_other_estimates(result, self._examination),
        )

    def what_we_would_notice(self) -> None:
        """Show, under its own heading, which frauds would be noticed, unless an alarm is strong."""
        if not (table := prospects.table(self._outlook)).empty:
            self._show.save(table, "report_outlook")
        if not has_strong_alarm(self._result):
            answer, rows = prospects.in_plain_words(self._outlook)
            say("## Would we notice?", answer)
            if len(rows):
                show_table(rows)

    def verdict(self) -> None:
        """Show the p-value, what an alarm means, and the false alarms of each simulated world."""
        result, outlook = self._result, self._outlook
        say(verdict.evidence(result), verdict.MEANING, verdict.honest_cuts(result))
        say(false_alarms.THE_WORLDS, prospects.stand_in(result, outlook))
        found = {
            a: false_alarms.false_alarm_table(t, outlook) for a, t in self._false_alarms.items()
        }
        show_table(false_alarms.side_by_side(found))
        self._show.save(found[0.05], "report_false_alarms")
        self._show.save(found[0.32], "report_false_alarms_32")

    def firmness_of_the_alarm(self) -> None:
        """Show, under its own heading, which variants of the paper's test keep its alarm."""
        year = alarm_year(self._result)
        if year is None or second_is_louder(self._result):
            return
        then, examination = as_it_stood(self._result, year + 1), self._examination
        if not isinstance(examination, Swaps) or examination.examined_release > then.release:
            examination = _examined(then)
        if firmness := firmness_of(then, self._at_hand):
            if isinstance(examination, Swaps):
                firmness = with_datasets(firmness, then, examination)
            question = firmness_words.question(then, firmness)
            say(
                f"### How firm is the alarm of {year}?",
                f"{question} Later years do not count here.",
            )
            self._show.table(firmness_words.counts(then, firmness), "report_firmness")
            say(firmness_words.CAVEAT)
            self._show.save(firmness_words.table(then, firmness), "report_variants")

    def power(self) -> None:
        """Show, under its own heading, each test's chance of catching four frauds."""
        if self._outlook.cases and not has_strong_alarm(self._result):
            say("### The chance of noticing a fraud", prospects.introduction(self._outlook))
            show_table(prospects.table(self._outlook).drop(columns="Whose wait"))
            say(*prospects.caveats(self._result, self._outlook))

    def margins(self) -> None:
        """Show, under its own heading, how a gap is measured and how often its margin holds."""
        if periods := periods_of(self._release):
            say("### The gap and its margin", period_words.margins(periods[-1]))

    def warnings(self) -> None:
        """Show, under its own heading, every warning in full."""
        found = [full for _, full in cautions.for_readers(self._result).values()]
        if messages := [*filter(None, [verdict.design_caveat(self._result)]), *found]:
            say("### Warnings", bullets(messages))

    def second_watch(self) -> None:
        """Show, under its own heading, the second watch's design and its yearly figures."""
        watch, standing = self._result.second, watches.second_verdict(self._result)
        if standing:
            say("### The second watch", standing, watches.PURPOSE, watches.registered())
        if watch:
            limits = listed(f"{t.threshold:.2f} for {percent(t.alpha)}" for t in watch.tests)
            say(
                f"Its statistic must rise to {limits}. The statistic rises even with no evidence, "
                "so the score in the charts is the statistic minus the last column."
            )
            self._show.save(table := tables.second_watch(watch), "report_second_watch")
            table["With no evidence"] = without_evidence(len(table))
            show_table(table.drop(columns="Release"))

    def year_by_year(self) -> None:
        """Show each year's term of the paper's test, and what would raise an alarm next year."""
        if self._result.steps:
            self._show.save(tables.record(self._result), "report_record")
            self._show.save(table := tables.terms(self._result), "report_terms")
            show_table(table.drop(columns="Release"), 3)
        say(verdict.outlook(self._result))

    def what_moved(self) -> None:
        """Show each flux's effect on the imbalance, in the newest year and in the alarm's."""
        explained = prose.years_to_explain(self._result)
        size = NARROW + 1, 0.8 + 2 * len(explained)
        figure, axes = plt.subplots(len(explained), figsize=size, sharex=True, squeeze=False)
        for ax, (source, year) in zip(axes[:, 0], explained, strict=True):
            plot_yearly_change(source, year, ax)
            ax.label_outer()
        figure.suptitle("What moved the imbalance from one year to the next")
        finding = " ".join(prose.drivers(*each) for each in explained)
        self._figure(figure, "report_drivers", finding, *slides.DRIVERS)
        self._show.save(tables.drivers(explained), "report_drivers")

    def other_estimates(self) -> None:
        """Show the test's statistic with each other estimate of a flux in the Budget's place."""
        found = self._examination
        if isinstance(found, MonitorError):
            say("No release that was tested has individual estimates that can be used.")
            return
        self._show.save(sensitivity.family_table(found), "report_families")
        self._show.save(sensitivity.estimate_table(found), "report_examination")
        say(sensitivity.scope(found))
        figure: Any = plot_examination(found).figure
        labels = slides.swaps(self._result, found)
        self._figure(figure, "report_examination", sensitivity.finding(found), *labels)
        say(labels[0], sensitivity.main_limits(found))

    def revisions(self) -> None:
        """Show how this release revised each flux of the one before."""
        previous = self._at_hand.get(self._result.release - 1)
        if previous is None:
            say("There is no earlier release to compare with.")
            return
        say(prose.revisions(self._release, previous))
        self._show.table(tables.revisions(self._release, previous), "report_revisions", 3)

    def assumptions(self) -> None:
        """Show which of the test's assumptions each release fails."""
        say(prose.assumptions(self._result))
        self._show.save(table := tables.checks(self._result), "report_checks")
        show_table(table.iloc[:, :2])
        say(prose.trend_caveat(self._result))

    def other_methods(self) -> None:
        """Show the result of each other method, with its simulated chance of a false alarm."""
        if not self._result.steps:
            say("Nothing has been monitored yet.")
        elif isinstance(self._comparison, MonitorError):
            say(f"The methods cannot be compared, since {self._comparison}.")
        else:
            say(prose.hindsight(self._result))
            self._show.save(table := tables.verdicts(self._comparison), "report_methods")
            show_table(table.iloc[:, :4])

    def amount(self) -> None:
        """Show the average gap of the tested years, and its upper limit, by each release."""
        if self._result.shortfall is None:
            say("Nothing has been monitored yet.")
            return
        say(
            "Each row is the average gap of the tested years in one release. Its upper limit is "
            "one-sided, with 95% confidence in the fitted world. In the random-walk world that "
            "confidence falls as the years pass. These limits are no sequential test."
        )
        self._show.save(table := amounts.shortfalls(self._result), "report_shortfall")
        show_table(table.iloc[:, [0, 3, 4, 5]])

    def design(self) -> None:
        """Show the method, the model, the baseline and the horizon that this report uses."""
        say(prose.design_statement(self._result))

    def sources(self) -> None:
        """Show where each release came from, how far it is verified, and its licence."""
        result = self._result
        used = [self._at_hand.get(result.release - 1), *result.watched_releases.values()]
        used += result.second.releases.values() if result.second else ()
        each_once = {(r.year, r.provenance): r for r in used if r}
        releases = sorted(each_once.values(), key=lambda release: release.year)
        self._show.save(tables.provenance(releases), "report_provenance")
        say(slides.source(result))
        show_table(tables.provenance_in_brief(releases))

    def software(self) -> None:
        """Show the versions of Python and of the main libraries."""
        say(tables.software())

    def save_workbook(self) -> None:
        """Save every table so far as tables/tables.xlsx, if there is an `output_dir`."""
        spreadsheet.save_workbook(self._show)

    def _figure(self, figure: Figure, name: str, finding: str, takeaway: str, key: str) -> None:
        """Show a chart. Its saved copies get the `takeaway` above, and the `key` below."""
        if self.restyle:
            self.restyle(figure, name)
        labels = slides.heading(self._result, takeaway), slides.footnote(self._result, key)
        self._show.labelled_figure(figure, name, finding, *labels)


def _examined(record: Record) -> Swaps | MonitorError:
    try:
        return swap_estimates(record)
    except MonitorError as error:
        return error

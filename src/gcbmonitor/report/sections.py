"""Show the yearly report, a section at a time. Its notebook calls these in the page's order."""

from collections import ChainMap
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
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
from ..analysis.outlook import LEVEL, Outlook, outlook_of
from ..analysis.periods import periods_of
from ..analysis.record import Record
from ..analysis.second_watch import without_evidence
from ..api import Result
from ..design import Design
from ..display import amounts, cautions, firmness_words, sensitivity, supposition, verdict, watches
from ..display.alarms import Test
from ..display.charts import plot_examination, plot_yearly_change
from ..display.lead import formal, lead
from ..display.notebook import Exhibits, say, show_table
from ..display.theme import NARROW
from ..errors import MonitorError
from ..phrases import joined, listed, percent
from . import answers, changes, false_alarms, period_words, prose, prospects, slides, tables
from .imbalance_chart import imbalance_chart, imbalances
from .last_edition import earlier_results, several_versions
from .plain_chart import plain_chart

_NEWEST_YEARS, _NEWEST_RELEASES = 6, 3  # on the page; the files have them all


class Report:
    """Each method shows one section. Those that may have nothing to say bring their own heading."""

    def __init__(self, result: Result, show: Exhibits, data_dir: str | Path | None = None) -> None:
        """Copies of the notebook pass their `data_dir`, though the result knows its own."""
        self._result, self._show = result, show
        # The stored releases add the years before the baseline's end, to a what-if too.
        used = {each.year: each for each in result.known_releases}
        self._at_hand = ChainMap(used, result.stored)  # type: ignore[arg-type]
        show.results.append(result)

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

    def lead(self) -> None:
        result = self._result
        say(f"# {prose.title(result)}", f"**{lead(result)}.**", formal(result))
        if (newest := max(result.stored)) > result.release:
            say(f"**This is not the latest report: the newer release {newest} is available.**")
        if result.own_releases:
            if len(differences := supposition.differences(result)):
                self._show.table(differences, "report_supposed")
            say(supposition.beside_the_record(result, result.stored))

    def answers(self) -> None:
        said = answers.answers(self._result, self._outlook)
        say(*(f"**{question}** {answer}" for question, answer in said.items()))

    def gravest_caution(self) -> None:
        result, of_record = self._result, None
        if verdict.departures(result):
            with suppress(MonitorError):
                of_record = run(self._at_hand, result.release, Design(), checked=False)
        say(joined(prose.other_design(result, of_record), answers.caution(result)))

    def chart(self) -> None:
        result = self._result
        labels = slides.heading(result), slides.footnote_with_verdict(result)
        self._show.labelled_figure(plain_chart(result), "report_monitor", formal(result), *labels)

    def imbalance(self) -> None:
        release = self._result.releases[self._result.release]
        if self._result.steps:
            self._show.save(imbalances(self._result), "report_imbalance")
        if periods := periods_of(release):
            say(period_words.INTRODUCTION)
            self._show.table(period_words.table(periods), "report_periods", 1)
            chart, finding = imbalance_chart(release, periods), "The table above has its figures."
            self._figure(chart, "report_imbalance", finding, *slides.IMBALANCE)
            say(period_words.margins(periods[-1]))

    def what_changed(self) -> None:
        result = self._result
        try:
            earlier = earlier_results(result, result.stored)
        except MonitorError as error:
            say(f"There is nothing to compare with: {error}.")
            return
        self._show.table(changes.table(result, earlier), "report_changes")
        say(changes.caption(several_versions(result, result.stored)))

    def verdict(self) -> None:
        result, outlook = self._result, self._outlook
        second = watches.second_verdict(result) if result.second else ""
        say(verdict.evidence(result), prose.levels(result), second, verdict.causes(result))
        say(
            f"A level is the intended chance of any false alarm over {verdict.period(result)}. The "
            f"table has the real chance, if nothing is hidden. {false_alarms.WORLDS_IN_A_LINE}"
        )
        compared = self._comparison if isinstance(self._comparison, pd.DataFrame) else None
        chances = false_alarms.false_alarms(result, outlook, self._at_hand, compared)
        found = {a: false_alarms.false_alarm_table(each, outlook) for a, each in chances.items()}
        show_table(false_alarms.side_by_side(found))
        for level, table in found.items():
            self._show.save(table, "report_false_alarms" + (f"_{100 * level:g}" * (level != LEVEL)))
        say(prospects.stand_in(result, outlook))

    def firmness_of_the_alarm(self) -> None:
        """Of the headline's alarm as it stood then, if that is one of the paper's test."""
        year = alarm_year(self._result)
        if year is None or second_is_louder(self._result):
            return
        then, examination = as_it_stood(self._result, year + 1), self._examination
        if not isinstance(examination, Swaps) or examination.examined_release > then.release:
            examination = _examined(then)
        if firmness := firmness_of(then, self._at_hand):
            if isinstance(examination, Swaps):
                firmness = with_datasets(firmness, then, examination)
            scope = f"Only the years to {year} count here. The workbook has each variant's p-value."
            say(
                f"## How firm is the alarm of {year}?",
                *firmness_words.in_counts(then, firmness),
                scope,
            )
            self._show.save(firmness_words.counts(then, firmness), "report_firmness")
            self._show.save(firmness_words.table(then, firmness), "report_variants")

    def what_we_would_notice(self) -> None:
        if not has_strong_alarm(self._result):
            say("## What would we notice?")
            self.outlook()
        elif not (table := prospects.table(self._outlook)).empty:
            self._show.save(table, "report_outlook")

    def outlook(self) -> None:
        """That section, under a heading of the caller's."""
        table, is_shown = prospects.table(self._outlook), not has_strong_alarm(self._result)
        say(prospects.introduction(self._outlook) if is_shown else "A strong alarm already stands.")
        if not table.empty:
            self._show.save(table, "report_outlook")
            if is_shown:
                show_table(table.drop(columns="Whose wait"))
                say(*prospects.caveats(self._result, self._outlook))

    def warnings(self) -> None:
        found = [("Another design", verdict.design_caveat(self._result))]
        found += cautions.still_of_concern(self._result).values()
        if blocks := [f"**{title}.** {message}" for title, message in found if message]:
            say("## Warnings", *blocks)

    def second_watch(self) -> None:
        watch, standing = self._result.second, watches.second_verdict(self._result)
        if standing:
            about = joined(watches.PURPOSE, watches.registered())
            say("### The second watch", "" if watch else standing, about)
        if watch:
            limits = listed(f"{t.threshold:.2f} for {percent(t.alpha)}" for t in watch.tests)
            say(
                f"Its statistic must rise to {limits}. It rises even with no evidence, so the "
                "chart at the top shows the last column less the statistic."
            )
            self._show.save(table := tables.second_watch(watch), "report_second_watch")
            table["With no evidence"] = without_evidence(len(table))
            _excerpt(table.drop(columns="Release"), _telling(table["Year"], watch.tests))

    def year_by_year(self) -> None:
        result = self._result
        if result.steps:
            self._show.save(tables.record(result), "report_record")
            self._show.save(table := tables.terms(result), "report_terms")
            _excerpt(table.drop(columns="Release"), _telling(table["Year"], result.tests), 3)
        say(verdict.outlook(result))

    def what_moved(self) -> None:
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
        found, show = self._examination, self._show
        if isinstance(found, MonitorError):
            say(f"This cannot be answered yet: {found}.")
            return
        show.save(sensitivity.family_table(found), "report_families")
        show.save(sensitivity.estimate_table(found), "report_examination")
        figure: Any = plot_examination(found).figure
        takeaway, key = slides.swaps(self._result, found)
        if (year := alarm_year(self._result)) and year >= found.examined_release:
            show.save_figure(figure, "report_examination", *self._labels(takeaway, key))
            plt.close(figure)
            say(
                f"The newest individual estimates are of release {found.examined_release}, and so "
                f"say nothing of the alarm of {year}. That needs the {year + 1} workbook."
            )
            return
        say(sensitivity.scope(found))
        self._figure(figure, "report_examination", sensitivity.family_means(found), takeaway, key)
        say(f"{sensitivity.main_limits(found)} `gcb-monitor examine` has the details.")

    def revisions(self) -> None:
        previous = self._at_hand.get(self._result.release - 1)
        if previous is None:
            say("There is no earlier release to compare with.")
            return
        both = self._result.releases[self._result.release], previous
        say(prose.revisions(*both))
        self._show.save(table := tables.revisions(*both), "report_revisions")
        show_table(table.iloc[:, [0]], 3)

    def assumptions(self) -> None:
        say(prose.assumptions(self._result))
        self._show.save(table := tables.checks(self._result), "report_checks")
        _excerpt(table.iloc[:, :2], table.index.isin(table.index[-_NEWEST_RELEASES:]))
        say(prose.trend_caveat(self._result))

    def other_methods(self) -> None:
        if not self._result.steps:
            say("Nothing has been monitored yet.")
        elif isinstance(self._comparison, MonitorError):
            say(f"The methods cannot be compared, since {self._comparison}.")
        else:
            say(prose.hindsight(self._result))
            self._show.save(table := tables.verdicts(self._comparison), "report_methods")
            show_table(table.iloc[:, :4])

    def amount(self) -> None:
        if self._result.shortfall is None:
            say("Nothing has been monitored yet.")
            return
        say(
            "The upper limit has 95% confidence in the fitted world, and ever less where errors "
            "wander. Each row describes one release, and is no sequential test."
        )
        self._show.save(table := amounts.shortfalls(self._result), "report_shortfall")
        _excerpt(table.iloc[:, [0, 3, 4, 5]], table.index.isin(table.index[-_NEWEST_RELEASES:]))

    def design(self) -> None:
        say(prose.design_statement(self._result))

    def sources(self) -> None:
        result = self._result
        used = [self._at_hand.get(result.release - 1), *result.watched_releases.values()]
        used += result.second.releases.values() if result.second else ()
        each_once = {(r.year, r.provenance): r for r in used if r}
        releases = sorted(each_once.values(), key=lambda release: release.year)
        self._show.save(tables.provenance(releases), "report_provenance")
        say(f"{slides.source(result)} The workbook has each file's name, hash, notes and citation.")
        show_table(tables.provenance_in_brief(releases))

    def software(self) -> None:
        say(tables.software())

    def _figure(self, figure: Figure, name: str, finding: str, takeaway: str, key: str) -> None:
        self._show.labelled_figure(figure, name, finding, *self._labels(takeaway, key))

    def _labels(self, takeaway: str, key: str) -> tuple[str, str]:
        """A saved chart gets the `takeaway` above it, and the `key` to reading it below."""
        return slides.heading(self._result, takeaway), slides.footnote(self._result, key)


def _examined(record: Record) -> Swaps | MonitorError:
    try:
        return swap_estimates(record)
    except MonitorError as error:
        return error


def _telling(years: pd.Series, tests: Sequence[Test]) -> pd.Series:
    """The newest years, and those of the alarms."""
    return years.isin([*years[-_NEWEST_YEARS:], *(test.first_crossing for test in tests)])


def _excerpt(table: pd.DataFrame, is_shown: Any, decimals: int = 2) -> None:
    rows = table[is_shown]
    show_table(rows if table.index.name else rows.reset_index(drop=True), decimals)
    if len(rows) < len(table):
        say("The workbook has every row.")

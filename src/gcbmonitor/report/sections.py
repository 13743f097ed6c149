"""The yearly report, a section at a time. Its notebook calls these in the order of the page."""

from collections import ChainMap
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from ..analysis.comparison import cross_check
from ..analysis.firmness import firmness_of, with_datasets
from ..analysis.monitoring import run
from ..analysis.outlook import LEVEL, Outlook, outlook_of
from ..api import Result, examine
from ..design import Design
from ..display import amounts, cautions, firmness_words, sensitivity, verdict, watches
from ..display.charts import plot_yearly_change
from ..display.lead import formal, lead
from ..display.notebook import Exhibits, say
from ..display.theme import NARROW
from ..errors import MonitorError
from ..phrases import joined, listed, literal, percent
from . import answers, changes, prose, prospects, slides, tables
from .false_alarms import false_alarms
from .imbalance_chart import imbalance_chart, imbalances
from .last_edition import earlier_results, several_versions
from .plain_chart import plain_chart


class Report:
    """Each method shows one section. Those that may have nothing to say bring their own heading."""

    def __init__(self, result: Result, show: Exhibits, data_dir: str | Path | None = None) -> None:
        """Copies of the notebook pass their `data_dir`, though the result knows its own."""
        self._result, self._show, self._stored = result, show, result.stored
        # The stored releases add the years before the baseline's end, to a what-if too.
        used = {each.year: each for each in result.known_releases}
        self._at_hand = ChainMap(used, self._stored)  # type: ignore[arg-type]
        show.results.append(result)
        self._previous = self._at_hand.get(result.release - 1)
        self._examination, self._why_no_examination = None, ""
        try:
            self._examination = examine(result)
        except MonitorError as error:
            self._why_no_examination = f"This cannot be answered yet: {error}."

    @cached_property
    def _outlook(self) -> Outlook:
        return outlook_of(self._result, at_hand=self._at_hand)

    def lead(self) -> None:
        say(f"# {prose.title(self._result)}", f"**{lead(self._result)}.**", formal(self._result))

    def answers(self) -> None:
        said = answers.answers(self._result, self._examination, self._outlook)
        say(*(f"**{question}** {answer}" for question, answer in said.items()))

    three_answers = answers  # its name in earlier notebooks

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

    def what_changed(self) -> None:
        result = self._result
        try:
            earlier = earlier_results(result, self._stored)
        except MonitorError as error:
            say(f"There is nothing to compare with: {error}.")
            return
        self._show.table(changes.table(result, earlier), "report_changes")
        say(changes.caption(several_versions(result, self._stored)))

    def imbalance(self) -> None:
        if self._result.steps:
            finding = "The baseline and the monitored years, with their averages."
            chart = imbalance_chart(self._result)
            self._figure(chart, "report_imbalance", finding, *slides.IMBALANCE)
            self._show.save(imbalances(self._result), "report_imbalance")

    def verdict(self) -> None:
        result, outlook = self._result, self._outlook
        _, evidence, levels, _ = prose.verdict_block(result)
        second = watches.second_verdict(result) if result.second else ""
        say(evidence, levels, second, verdict.causes(result))
        say(
            f"A level is the intended chance of any false alarm over {verdict.period(result)}. "
            f"The real chance at {percent(LEVEL)}, if nothing is hidden, is simulated here. Each "
            "range covers three worlds whose revisions all fit the real ones."
        )
        table = prospects.false_alarm_table(false_alarms(result, outlook, self._at_hand), outlook)
        self._show.part_of_table(table, "report_false_alarms", range(3))
        say(prospects.stand_in(result, outlook))

    def firmness_of_the_alarm(self) -> None:
        result = self._result
        if (alarm := result.strictest_alarm) and (firmness := firmness_of(result, self._at_hand)):
            firmness = with_datasets(firmness, result, self._examination)
            heading = f"## How firm is the alarm of {alarm.first_crossing}?"
            say(heading, *firmness_words.in_counts(result, firmness))
            self._show.save(firmness_words.counts(result, firmness), "report_firmness")
            self._show.table(firmness_words.table(result, firmness), "report_variants")
            say(firmness_words.CAPTION)

    def outlook(self) -> None:
        say(prospects.introduction(self._outlook))
        if not (table := prospects.table(self._outlook)).empty:
            self._show.table(table, "report_outlook", on_a_phone=range(table.shape[1] - 1))
        say(*prospects.caveats(self._result, self._outlook))

    def second_watch(self) -> None:
        watch, standing = self._result.second, watches.second_verdict(self._result)
        if standing:
            say(
                "## The second watch",
                "" if watch else standing,
                watches.PURPOSE,
                watches.registered(),
            )
        if watch:
            limits = listed(
                f"{test.threshold:.2f} for {percent(test.alpha)}" for test in watch.tests
            )
            say(f"Its statistic must rise to {limits}. The chart at the top shows it upside down.")
            self._show.table(tables.second_watch(watch), "report_second_watch")

    def warnings(self) -> None:
        found = [("Another design", verdict.design_caveat(self._result))]
        found += cautions.by_cause(self._result)
        if blocks := [f"**{title}.** {message}" for title, message in found if message]:
            say("## Warnings", *blocks)

    def year_by_year(self) -> None:
        result = self._result
        if result.steps:
            record = tables.record(result)
            key = [record.columns.get_loc(name) for name in ("Year", "Z")]
            self._show.table(record, "report_record", on_a_phone=[*key, -len(result.tests), -1])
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
        if found is None:
            say(self._why_no_examination)
            return
        say(sensitivity.scope(found))
        figure: Any = found.plot().figure
        finding = sensitivity.family_means(found)
        self._figure(figure, "report_examination", finding, *slides.swaps(self._result, found))
        show.save(sensitivity.family_table(found), "report_families")
        show.save(found.table(), "report_examination")
        say(sensitivity.limits(found, literal))

    def revisions(self) -> None:
        if self._previous is None:
            say("There is no earlier release to compare with.")
            return
        both = self._result.releases[self._result.release], self._previous
        say(prose.revisions(*both))
        self._show.table(tables.revisions(*both), "report_revisions", 3, on_a_phone=[0, 1, 2])

    def assumptions(self) -> None:
        say(prose.assumptions(self._result))
        self._show.part_of_table(tables.checks(self._result), "report_checks", range(3))
        say(prose.trend_caveat(self._result))

    def other_methods(self) -> None:
        result = self._result
        if not result.steps:
            say("Nothing has been monitored yet.")
            return
        try:
            comparison = cross_check(self._at_hand, result.release, result.design)
        except MonitorError as error:
            say(f"The methods cannot be compared, since {error}.")
            return
        say(prose.hindsight(result))
        table = tables.verdicts(comparison)
        self._show.part_of_table(table, "report_methods", range(4), on_a_phone=[0, 2, 3])

    def amount(self) -> None:
        if self._result.shortfall is None:
            say("Nothing has been monitored yet.")
            return
        say(
            "The upper limit has 95% confidence, if the errors of the other fluxes are as before; "
            "the longer the watch runs, the more rests on that. Each row describes one release, "
            "and is no sequential test."
        )
        table = amounts.shortfalls(self._result)
        self._show.part_of_table(table, "report_shortfall", [0, 1, 4, 5, 6], on_a_phone=[0, 2, 3])

    def design(self) -> None:
        say(prose.design_statement(self._result))

    def sources(self) -> None:
        used = [self._previous, *self._result.watched_releases.values()]
        used += self._result.second.releases.values() if self._result.second else ()
        each_once = {(r.year, r.provenance): r for r in used if r}.values()
        table = tables.provenance(sorted(each_once, key=lambda release: release.year))
        self._show.table(table, "report_provenance", on_a_phone=[0, 1, 5])

    def software(self) -> None:
        say(tables.software())

    def _figure(self, figure: Figure, name: str, finding: str, takeaway: str, key: str) -> None:
        """The saved copy gets the `takeaway` above it, and the `key` to reading it below."""
        labels = slides.heading(self._result, takeaway), slides.footnote(self._result, key)
        self._show.labelled_figure(figure, name, finding, *labels)

"""Any history of adds, against an oracle that knows the manual's rule and nothing of files."""

import shutil
import tempfile
from collections import namedtuple
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule
from support import HEADER, add_confirmed, bundled, following, revised, rows_of, write

from gcbmonitor import Release, load_release
from gcbmonitor.analysis.second_watch import second_watch
from gcbmonitor.data import store

VERSIONS = ["0.1", "0.2", "1.0", "1.0.1", "1.1"]  # in their order
TABLES = {name: revised(following(bundled(2026), -1), ord(name)) for name in "abcd"}
TABLES["a rounded"] = Release(2027, TABLES["a"].fluxes.round(2))
NAMES = {table.to_csv(): name for name, table in TABLES.items()}
a_version, a_table = st.sampled_from(VERSIONS), st.sampled_from(list(TABLES))


Add = namedtuple("Add", "version table")


def oracle(bundled_adds, own_adds):
    """Each version's table, the paper's test's, and the second watch's."""
    versions = {add.version: add.table for add in bundled_adds + own_adds if add.version}
    last = (own_adds or bundled_adds)[-1]
    known = [version for version in VERSIONS if version in versions]
    if finals := [version for version in known if not version.startswith("0.")]:
        return versions, last.table, versions[finals[0]]
    return versions, last.table, versions[known[-1]] if last.version else last.table


class History(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.top = Path(tempfile.mkdtemp(dir=".")).resolve()
        self.own, self.below = self.top / "own", self.top / "bundled"
        self.own.mkdir()
        self.below.mkdir()
        self.adds = {self.own: [], self.below: []}
        self.patch = pytest.MonkeyPatch()
        self.patch.setattr(store, "BUNDLED_DATA", self.below)

    def teardown(self):
        self.patch.undo()
        shutil.rmtree(self.top)

    def add(self, folder, version, table):
        # Each folder's sources differ in their line endings, as two downloads might.
        ending = "\n" if folder == self.own else "\r\n"
        source = write(self.top / "budget.csv", [HEADER, *rows_of(TABLES[table])], newline=ending)
        add_confirmed(source, data_dir=folder, replace=True, version=version)
        self.adds[folder].append(Add(version, table))

    @initialize(version=a_version, table=a_table, is_bundled=st.booleans())
    def start(self, version, table, is_bundled):
        self.add(self.below if is_bundled else self.own, version, table)

    @rule(version=a_version, table=a_table)
    def add_or_correct_a_version(self, version, table):
        self.add(self.own, version, table)

    @rule(table=a_table)
    def add_with_no_version(self, table):
        self.add(self.own, None, table)

    @rule(version=a_version, table=a_table)
    def add_or_mend_a_bundled_version(self, version, table):
        self.add(self.below, version, table)

    @rule()
    def clone(self):
        for folder in self.adds:
            shutil.rmtree(folder / "replaced", ignore_errors=True)

    @invariant()
    def each_user_gets_the_oracles_table(self):
        versions, last, counted = oracle(self.adds[self.below], self.adds[self.own])
        watch = second_watch(store.StoredReleases(self.own), 2027)
        assert NAMES[watch.releases[2027].to_csv()] == counted
        assert watch.lost_versions == {}
        assert NAMES[load_release(2027, self.own).to_csv()] == last
        for version, table in versions.items():
            assert NAMES[load_release(2027, self.own, version=version).to_csv()] == table

    @invariant()
    def git_would_keep_every_table(self):
        for folder, adds in self.adds.items():
            kept = {NAMES[path.read_text()] for path in folder.glob("*.csv")}
            assert kept == {add.table for add in adds}


TestHistory = pytest.mark.upkeep(History.TestCase)
# Shrinking takes minutes, and a history is short enough to read as it is.
TestHistory.settings = settings(
    max_examples=settings().max_examples // 4, stateful_step_count=12, phases=[Phase.generate]
)

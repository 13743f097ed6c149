"""A program that follows the manual of the last release still works."""

import json
from pathlib import Path

import pandas as pd
import pytest
from compatibility import interface
from support import bundled

import gcbmonitor

PROMISED = json.loads(Path(__file__).with_name("promised.json").read_text(encoding="utf-8"))


def accepts_the_same_calls(old, new):
    def positional(parameters):
        return [p for p in parameters if not p.startswith("*")]

    added = [p for p in new if p not in old]
    return (
        set(old) <= set(new)
        and positional(new)[: len(positional(old))] == positional(old)
        and all("=" in p or p.startswith(("**", "...")) for p in added)
    )


def test_names_and_signatures():
    result = gcbmonitor.monitor(2025)
    made = {"Result": result, "Examination": gcbmonitor.examine(result), "Release": bundled(2025)}
    vintages = pd.DataFrame({year: bundled(year).imbalance for year in (2020, 2021)})
    made["SeriesResult"] = gcbmonitor.monitor_series(vintages, baseline_end=2019)
    for name, old in PROMISED["names"].items():
        owner, _, member = name.partition(".")
        assert owner in gcbmonitor.__all__
        assert not member or hasattr(made[owner], member), name
        if old is not None:
            thing = getattr(gcbmonitor, owner)
            new = interface.parameters(getattr(thing, member) if member else thing)
            assert accepts_the_same_calls(old, new), name


@pytest.mark.parametrize(
    "new", [["b", "a", "*c=1"], ["a", "b"], ["a", "b", "*c=2"], ["a", "b", "*c=1", "*d"]]
)
def test_a_changed_signature_is_caught(new):
    assert not accepts_the_same_calls(["a", "b", "*c=1"], new)


@pytest.mark.slow
def test_json_fields_options_and_notebook_parameters():
    for document, fields in interface.documents().items():
        assert set(PROMISED[document]) <= set(fields), document
    for kind, now in (
        ("options", interface.options()),
        ("notebooks", interface.notebook_parameters()),
    ):
        for name, old in PROMISED[kind].items():
            assert set(old) <= set(now[name]), name

"""Each public function has its arguments described and an example, and every example runs."""

import doctest
import inspect

import pytest
from support import ROOT

import gcbmonitor
from gcbmonitor.report.sections import Report

pytestmark = [pytest.mark.usefixtures("as_fitted", "no_kernel"), pytest.mark.slow]
FUNCTIONS = [name for name in gcbmonitor.__all__ if name.islower()]


def run_examples(text):
    examples = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, "text", None, 0)
    return doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function(name):
    function = getattr(gcbmonitor, name)
    text = inspect.getdoc(function)
    for part in ("Returns", "Raises", *inspect.signature(function).parameters):
        assert f"{part}:" in text
    failed, attempted = run_examples(text)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", ["README.md", "docs/own-series.md"])
def test_a_page_shows_what_its_code_prints(page):
    failed, attempted = run_examples((ROOT / page).read_text("utf-8"))
    assert (failed, attempted > 0) == (0, True)


def test_each_section_of_the_report_says_what_it_shows():
    sections = [each for name, each in vars(Report).items() if name[0] != "_"]
    assert {inspect.getdoc(each).split()[0].rstrip(",") for each in sections} == {"Show", "Save"}

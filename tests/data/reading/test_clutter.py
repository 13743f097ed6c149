"""Whatever stands around the table: the right figures, or one short refusal."""

import pytest
from clutter import cluttered, is_right
from hypothesis import given, settings
from hypothesis import strategies as st

from gcbmonitor import MonitorError, read_release


@pytest.mark.upkeep
@settings(max_examples=max(settings().max_examples, 300))
@given(st.integers(0, 2**32))
def test_added_sheets_notes_and_columns_and_lost_labels(seed):
    path = cluttered(seed)
    try:
        read = read_release(path)
    except MonitorError as error:
        assert len(str(error)) <= 400
        assert "\n" not in str(error)
    else:
        assert is_right(read.fluxes, read.provenance.notes)
    path.unlink()

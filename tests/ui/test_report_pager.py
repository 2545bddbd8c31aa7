import pytest
import streamlit as st

from bayesprobe._ui.report import _turn_to


@pytest.mark.parametrize(("in_box", "pressed", "page"), [(3, None, 3), (3, 1, 1), ("Page 2 of 7", None, 2)])
def test_a_label_from_a_report_of_another_length_turns_no_page(monkeypatch, in_box, pressed, page):
    monkeypatch.setattr(st, "session_state", {"report-page": in_box})
    kept = {"page": 2}
    _turn_to(kept, pressed)
    assert kept == {"page": page}

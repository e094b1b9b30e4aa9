"""Workbooks that LibreOffice saved as .xls and .ods."""

from datetime import datetime, time, timedelta

import pytest

from solver import read_scenario
from solver.files.sheets import open_sheets
from tests.files.samples import coast, refusal_of
from tests.shared import ROOT

BOOKS = ROOT / "tests" / "fixtures" / "workbooks"
each_format = pytest.mark.parametrize("suffix", ["xls", "ods"])


def grids(data):
    return {name: read(100) for name, read in open_sheets(data, "book").items()}


@each_format
def test_cells_have_the_values_that_they_would_in_xlsx(suffix):
    found = grids((BOOKS / f"cells.{suffix}").read_bytes())
    assert {name: grid.hidden for name, grid in found.items()} == {
        "Cells": False,
        "Old": True,
        "Empty": False,
    }
    (_, values), (number, times) = found["Cells"].rows
    assert "#DIV/0!" in values.pop(7).problem
    assert values == ["text", "Hôpital  Sud\n2", "007", 1, 2.5, True, 2, None, "ab"]
    moments = [datetime(2026, 3, 11, 15, 30), datetime(2026, 3, 11), time(9, 30)]
    assert (number, times) == (3, [None, *moments, timedelta(hours=26.5), timedelta(hours=2)])


@each_format
def test_a_scenario_is_the_same(suffix):
    assert read_scenario(BOOKS / f"coast.{suffix}") == coast()


@each_format
def test_a_workbook_that_is_cut_short_is_refused(suffix):
    assert "damaged" in refusal_of(grids, (BOOKS / f"cells.{suffix}").read_bytes()[:2000])


def test_a_web_page_that_is_named_like_a_workbook_is_refused():
    assert "web page" in refusal_of(grids, b"<html><table><tr><td>name</td></tr></table></html>")

import itertools

import openpyxl
import pytest

from upmsp.instances.files.plain_text import csv_cell, from_csv_cell, from_text_cell, text_cell

AWKWARD = ["=1+1", "+x", "-x", "@x", "#N/A", "007", "bell\x07", "a\r\nb", "_x0041_", "_x0041\x07"]


@pytest.mark.parametrize("text", ["=1+1", "+x", "-x", "@x", " =1", "\tx"])
def test_a_csv_cell_does_not_start_a_formula(text):
    assert csv_cell(text) == "'" + text


@pytest.mark.parametrize("text", ["Press 1", "a-b", "'quoted'", ""])
def test_ordinary_text_is_written_to_csv_as_it_is(text):
    assert csv_cell(text) == text


def test_every_short_text_comes_back_from_csv():
    for letters in itertools.product(["", "'", "=", " ", "\t", "x"], repeat=4):
        text = "".join(letters)
        assert from_csv_cell(csv_cell(text)) == text


@pytest.mark.parametrize("write_only", [False, True])
def test_a_workbook_holds_awkward_text_as_text(tmp_path, write_only):
    book = openpyxl.Workbook(write_only=write_only)
    sheet = book.create_sheet("names")
    sheet.append([text_cell(sheet, text) for text in AWKWARD])
    book.save(tmp_path / "book.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "book.xlsx")["names"][1]
    assert {cell.data_type for cell in cells} == {"s"}
    assert [from_text_cell(cell.value) for cell in cells] == AWKWARD

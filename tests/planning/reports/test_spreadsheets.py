import datetime as dt
import io
from zoneinfo import ZoneInfo

import pytest
from python_calamine import CalamineWorkbook

from planning.spreadsheets import Cell, Column, Kind, Table, workbook


def read(*tables):
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(tables)))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.mark.parametrize(
    "text", ["=1+1", "007", " a\nb ", "a\r\nb", "<r>&amp;</r>", "bell\x07", "_x0041_", "Fryslân 🚕"]
)
def test_text_comes_back_as_it_was(text):
    assert read(Table("one", [Column(text)], [[text]])) == {"one": [[text], [text]]}


def test_a_moment_is_what_its_own_clock_shows():
    night = dt.datetime(2027, 10, 31, 2, 30)
    rows = [[night.replace(tzinfo=ZoneInfo("Europe/Amsterdam"), fold=fold)] for fold in (0, 1)]
    sheet = read(Table("one", [Column("when", Kind.MOMENT)], [*rows, [Cell(night.date(), Kind.DATE)]]))["one"]
    assert sheet[1:] == [[night], [night], [night.date()]]


def test_cells_keep_their_column_past_z_and_beside_empty_ones():
    row = [None if number % 3 == 1 else number / 8 for number in range(30)]
    _, cells = read(Table("one", [Column(str(number), Kind.TENTHS) for number in range(30)], [row]))["one"]
    assert cells == ["" if cell is None else cell for cell in row]


def test_a_long_table_keeps_every_row_in_its_place():
    rows = [[number] for number in range(1200)]
    assert read(Table("one", [Column("number", Kind.WHOLE)], rows))["one"][1:] == rows


def test_a_sheet_gets_a_name_that_excel_allows():
    assert list(read(Table("Km/h " + "x" * 40, [Column("empty")], []))) == ["Km h " + "x" * 26]

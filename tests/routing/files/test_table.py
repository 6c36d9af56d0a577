import io
import zipfile

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from routing.errors import InputError
from routing.files import limits
from routing.files.columns import Column, Columns
from routing.files.delimited import read_delimited
from routing.files.points import read_points
from routing.files.sheets import opening
from routing.files.table import parse_table
from routing.files.workbook import read_workbook
from routing.roads.measured_speeds import read_measured_speeds
from tests.tables import csv_bytes, xlsx_bytes

COLUMNS = Columns(Column("id", ""), Column("guide_dog", "", ("hond",)), Column("notes", ""), needed=[["id"]])
CELLS = st.text('abcXYZ019 ,;|"\t\né€â', max_size=5).map(str.strip)
SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=150)


def read(data):
    return [[row.text(key) for key in COLUMNS.by_key] for row in parse_table(data, "t", COLUMNS).rows()]


@SEEDED
@given(
    rows=st.lists(st.tuples(CELLS, CELLS, CELLS).filter(any).map(list), min_size=1, max_size=5),
    header=st.sampled_from([["id", "guide_dog", "notes"], [" ID ", "Guide dog", "NOTES"], ["Id", "Hond", "notes:"]]),
    title=st.sampled_from([[], [["Ritten; week 10, 2027"], []], [[], ["", ""]]]),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252", "xlsx"]),
    line_end=st.sampled_from(["\n", "\r\n"]),
)
def test_any_way_of_saving_gives_the_same_rows(rows, header, title, delimiter, encoding, line_end):
    lines = [*title, header, [], *rows, ["", "", ""]]
    assert read(xlsx_bytes(lines) if encoding == "xlsx" else csv_bytes(lines, delimiter, encoding, line_end)) == rows


@SEEDED
@given(st.sampled_from([b"", b"id,notes\n", b"PK\x03\x04", b"\xff\xfe", b"\xd0\xcf\x11\xe0"]), st.binary(max_size=80))
def test_any_bytes_give_rows_or_a_message(start, rest):
    try:
        assert read(start + rest)
    except InputError as error:
        assert str(error).startswith("t")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("lat,z\n52,5\n", "day.csv, row 1, lon / position: the column is missing"),
        ("lat,lon,Latitude\n52,5,53\n", "row 1, Latitude: this column and lat are both read as lat"),
        ("lat,longitud\n52,5\n", "longitud: is not a known column; did you mean lon?"),
        ("lat,lon\n52,09,5,12\n", "row 2: the row has more cells than the header"),
        ('lat,lon,x\n52,5,"open\n53,6,b\n', "row 2: a quotation mark is not closed"),
        ("lat,lon,x\n52,5,a\n53,6", "row 3: the file stops in the middle of this row"),
        (b"lat,lon,x\n52,5,Frysl\xc3\xa2n\n53,6,Frysl\xe2n\n", "row 3: the text is damaged, or in a mixed"),
        ("lat,lon,x\n52,5,Такси-Пример\n".encode("cp1251"), "row 2: the text is damaged, or in a mixed or foreign"),
        (b"%PDF-1.7\n\x01\x02", "this is not text"),
        (xlsx_bytes([["lat", "lon"], [52, 5]])[:-200], "this is not a sound Excel workbook"),
        (xlsx_bytes(ma=[["lat", "lon"], [52, 5]], di=[["lat", "lon"], [53, 6]]), "the sheets ma, di each hold"),
    ],
    ids=range(11),
)
def test_a_file_that_could_be_misread_is_refused(refusal, content, message):
    assert message in refusal(read_points, content)


def test_a_cover_sheet_and_excels_separator_line_are_passed_over(saved):
    assert read_points(saved(xlsx_bytes([["Made up"]], [["lat", "lon"], [52.5, 5]]))) == [(52.5, 5)]
    assert read_points(saved("sep=;\r\nlat;lon\r\n52,5;5\r\n")) == [(52.5, 5)]


def test_lines_are_numbered_as_in_the_file(refusal):
    assert "row 6, lat" in refusal(read_points, 'Title\n\nlat,lon,x\n52,5,"two\nlines"\nbad,5,\n')


def test_chosen_columns_replace_the_headers():
    table = parse_table(b"first;second\n1;ja\n", "t", COLUMNS)
    assert [problem.column for problem in table.header_problems()] == ["id"]
    assert [row.text("guide_dog") for row in table.with_keys(["id", "guide_dog"]).rows()] == ["ja"]


def sheet_with(write):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["lat", "lon"])
        sheet.write_row(1, 0, [52, 5])
        write(sheet)
    return data.getvalue()


def test_a_failed_formula_is_not_taken_for_an_empty_cell(refusal):
    data = sheet_with(lambda sheet: sheet.write_formula("B2", "=NA()", None, "#N/A"))
    assert refusal(read_points, data) == "day.csv, row 2, lon: the cell holds a formula that failed"


def test_a_stray_cell_in_the_far_corner_is_refused_before_memory_is_taken(refusal):
    assert "more than 500 columns" in refusal(read_points, sheet_with(lambda sheet: sheet.write("XFD30000", "x")))


def test_limits_on_size_rows_and_unpacking(refusal, monkeypatch):
    assert "larger than 50 MB" in refusal(read_points, bytes(limits.MOST_BYTES + 1))
    monkeypatch.setattr(limits, "MOST_ROWS", 100)
    assert "more than 100 rows" in refusal(read_points, "lat,lon\n" + "52,5\n" * 101)
    monkeypatch.setattr(opening, "MOST_UNPACKED_BYTES", limits.MEGABYTE)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2 * limits.MEGABYTE))
    assert "unpacks to more than 1 MB" in refusal(read_points, data.getvalue())


def test_a_unit_in_brackets_that_changes_the_meaning_is_refused(refusal):
    assert 'is not read as kmh, because it says "mph"' in refusal(read_measured_speeds, "way_id;speed (mph)\n7;50\n")


def test_a_script_gets_the_bare_cells_of_a_workbook_or_a_text_file():
    lines = [(1, ["a", "b"]), (3, ["é", ""])]
    assert read_workbook(xlsx_bytes(Ritten=[["a", "b"], [], ["é"]]), "t") == {"Ritten": lines}
    assert read_delimited("a;b\n\né;\n".encode("cp1252"), "t", len) == lines

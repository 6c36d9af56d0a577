"""The kinds of file that hold a table."""

import datetime as dt
import io
import zipfile

import pytest
import xlwt

from routing.files.bookings import read_bookings
from routing.files.sheets.numbers import number_reader
from routing.files.sheets.opening import ENCRYPTED_PART, OLD_EXCEL_MARK
from routing.model.booking import Aid
from tests.tables import csv_bytes, workbook_with, xlsx_bytes

HEADER = ["Ritnummer", "Datum", "Ophaaltijd", "Van", "Naar", "Hulpmiddel", "Naam"]
OUT = ["7", "3-4-2027", "9:05", "Goes", "Veere", "rolstoel", "A. Proef"]
BACK = ["8", "3-4-2027", "15:00", "Veere", "Goes", "", ""]


def xls_with(rows, change):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Ritten", cell_overwrite_ok=True)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    change(sheet)
    book.save(data)
    return data.getvalue()


def the_pair_as_xlsx():
    def change(sheet, book):
        sheet.write(1, 0, 7, book.add_format({"num_format": "0000"}))
        sheet.write(1, 1, dt.date(2027, 4, 3), book.add_format({"num_format": 14}))
        sheet.write(2, 2, 1 + 1 / 48, book.add_format({"num_format": "hh:mm"}))
        sheet.merge_range(1, 5, 2, 5, "rolstoel")
        sheet.set_row(2, options={"hidden": True})

    return workbook_with([HEADER, OUT, BACK], change)


def the_pair_as_xls():
    def change(sheet):
        sheet.write(1, 0, 7, xlwt.easyxf(num_format_str="0000"))
        sheet.write(1, 1, dt.date(2027, 4, 3), xlwt.easyxf(num_format_str="dd-mm-yyyy"))
        sheet.write(2, 2, 1 + 1 / 48, xlwt.easyxf(num_format_str="hh:mm"))
        sheet.merge(1, 2, 5, 5)
        sheet.row(2).hidden = True

    return xls_with([HEADER, OUT, BACK], change)


def the_pair_as_ods():
    def cells(*texts):
        return "".join(f"<table:table-cell><text:p>{text}</text:p></table:table-cell>" for text in texts)

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    content = f"""<office:document-content {spaces}><table:table table:name="Ritten">
    <table:table-row>{cells(*HEADER)}<table:table-cell table:number-columns-repeated="16000"/></table:table-row>
    <table:table-row>
      <table:table-cell office:value-type="float" office:value="7"><text:p>0007</text:p></table:table-cell>
      <table:table-cell office:value-type="date" office:date-value="2027-04-03"><text:p>4/3</text:p></table:table-cell>
      {cells(*OUT[2:5])}<table:table-cell table:number-rows-spanned="2"><text:p>rolstoel</text:p></table:table-cell>
    </table:table-row>
    <table:table-row table:visibility="collapse">{cells(*BACK[:2])}
      <table:table-cell office:value-type="time" office:time-value="PT24H30M00S"/>{cells(*BACK[3:5])}
      <table:covered-table-cell/>
    </table:table-row>
    <table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>
    </table:table></office:document-content>"""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("content.xml", content)
    return data.getvalue()


def the_pair_as_html():
    return f"""<html><style>td {{ color: red }}</style><table><tr><th>{"<th>".join(HEADER)}
    <tr><td>0007<td>3-4-2027<td><b>9:05</b><td>Goes<td>Veere&nbsp;<td rowspan=2>rolstoel<td>A. Proef
    <tr style="display: none"><td>8<td>3-4-2027<td>24:30<td>Veere<td>Goes<td>A. Proef</table>"""


def the_pair_as_xml():
    def cells(*texts):
        return "".join(f'<Cell><Data ss:Type="String">{text}</Data></Cell>' for text in texts)

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f"""<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">
    <Styles><Style ss:ID="id"><NumberFormat ss:Format="0000"/></Style></Styles>
    <Worksheet ss:Name="Ritten"><Table><Row>{cells(*HEADER)}</Row>
    <Row><Cell ss:StyleID="id"><Data ss:Type="Number">7</Data></Cell>
      <Cell><Data ss:Type="DateTime">2027-04-03T00:00:00.000</Data></Cell>
      <Cell><Data ss:Type="DateTime">1899-12-31T09:05:00.000</Data></Cell>{cells(*OUT[3:5])}
      <Cell ss:MergeDown="1"><Data ss:Type="String">rolstoel</Data></Cell></Row>
    <Row ss:Hidden="1">{cells(*BACK[:2])}<Cell><Data ss:Type="DateTime">1900-01-01T00:30:00.000</Data></Cell>
      {cells(*BACK[3:5])}<Cell ss:Index="7"><Data ss:Type="String">A. Proef</Data></Cell></Row>
    </Table></Worksheet></Workbook>"""


@pytest.mark.parametrize(
    "make", [the_pair_as_xlsx, the_pair_as_xls, the_pair_as_ods, the_pair_as_html, the_pair_as_xml]
)
def test_each_kind_gives_what_a_person_sees(saved, told, make):
    out, back = read_bookings(saved(make()))
    assert (out.id, out.date, out.time, out.destination.place + out.destination.address) == (
        *("0007", dt.date(2027, 4, 3), dt.time(9, 5), "Veere"),
    )
    assert (back.aid, back.date, back.time) == (Aid.WHEELCHAIR, dt.date(2027, 4, 4), dt.time(0, 30))
    assert "Warning: day.csv, row 3: is hidden, and is read all the same" in told()


@pytest.mark.parametrize(
    ("pattern", "value", "shown"),
    [
        ('"R"0000', 12, "R0012"),
        ("0#-########", 612345678, "06-12345678"),
        ("00", 12345, "12345"),
        ("0.00", 9.3, "9.30"),
        ("0.00", 52.09071, "52.09071"),
        ("0%", 0.6, "60%"),
        ("#,##0", 1001, "1001"),
    ],
)
def test_a_format_adds_zeros_and_signs_but_never_rounds(pattern, value, shown):
    assert number_reader(pattern)(value).shown == shown


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (xls_with([HEADER, OUT], lambda sheet: sheet.row(1).set_cell_error(5, "#N/A!")), "formula that failed"),
        (csv_bytes([HEADER, [*OUT[:6], "#VERW!"]]), "formula that failed"),
        (workbook_with([HEADER, OUT], lambda sheet, _: sheet.write_formula(1, 5, "=G9")), "never calculated"),
        (workbook_with([HEADER, OUT], lambda sheet, _: sheet.write_formula(1, 5, "=G9", None, "")), "never calculated"),
        (OLD_EXCEL_MARK + bytes(600) + ENCRYPTED_PART, "has a password"),
        ("<html><body>Log in first</body></html>", "HTML or XML without a table"),
        (workbook_with([HEADER, OUT], lambda sheet, _: sheet.write("XFD9", "x")), "cell XFD9 is filled"),
    ],
    ids=range(7),
)
def test_a_refusal_names_the_true_cause(refusal, content, cause):
    assert cause in refusal(read_bookings, content)


def test_a_formula_gives_its_stored_value(saved):
    content = workbook_with([HEADER, OUT], lambda sheet, _: sheet.write_formula(1, 5, "=G9", None, "rollator"))
    assert read_bookings(saved(content))[0].aid == Aid.ROLLATOR


def test_a_space_in_the_last_row_costs_nothing(saved):
    assert len(read_bookings(saved(workbook_with([HEADER, OUT], lambda sheet, _: sheet.write("A1048576", " "))))) == 1


def test_a_hidden_sheet_is_named_and_not_opened(saved, told):
    def hide(sheet, book):
        hidden = book.add_worksheet("Oud")
        hidden.write("XFD1", "too far to the right")
        hidden.hide()

    assert len(read_bookings(saved(workbook_with([HEADER, OUT], hide)))) == 1
    assert "Note: day.csv, sheet Oud: is not read: the sheet is hidden" in told()


def test_struck_text_and_comments_are_warned_of(saved, told):
    def mark(sheet, book):
        sheet.write(1, 0, "7", book.add_format({"font_strikeout": True}))
        sheet.write_comment(2, 0, "neemt rolstoel mee")

    read_bookings(saved(workbook_with([HEADER, OUT, BACK], mark)))
    assert "row 2: has text that is struck through" in told()[0] and "row 3: has a comment" in told()[1]


def test_sheets_add_up_whatever_the_order_of_their_columns(saved):
    rides = read_bookings(saved(xlsx_bytes(za=[HEADER[:5], BACK[:5]], zo=[HEADER[::-1], OUT[::-1]])))
    assert [(ride.id, ride.aid) for ride in rides] == [("8", Aid.NONE), ("7", Aid.WHEELCHAIR)]


def test_a_problem_names_its_sheet(refusal):
    assert refusal(read_bookings, xlsx_bytes(za=[HEADER, OUT], zo=[HEADER, BACK, OUT])).splitlines() == [
        'day.csv, sheet za, row 2, Ritnummer: duplicate id: "7" is also in row 3 (zo)',
        'day.csv, sheet zo, row 3, Ritnummer: duplicate id: "7" is also in row 2 (za)',
    ]


@pytest.mark.parametrize(("name", "rows"), [("Vervolg", [BACK]), ("Geannuleerd", [HEADER, BACK])])
def test_a_sheet_without_a_header_or_of_cancelled_rides_is_named(saved, told, name, rows):
    assert len(read_bookings(saved(xlsx_bytes([HEADER, OUT], **{name: rows})))) == 1
    assert f"Warning: day.csv, sheet {name}: is not read" in told()[0]


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
@pytest.mark.parametrize("name", ["A. Daniëls", "André Köhler", "Mw. Müller-Thérèse"])
def test_old_code_pages_are_told_apart(saved, told, encoding, name):
    assert read_bookings(saved(csv_bytes([HEADER, [*OUT[:6], name]], encoding=encoding)))[0].passenger == name
    assert any("is read as saved for" in line for line in told()) == (encoding != "cp1252")

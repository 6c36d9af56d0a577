import csv
import gzip
import io
import sqlite3
import zipfile

import pytest
from django.core.management import CommandError, call_command

from routing.addresses.geocoder import open_geocoder
from routing.addresses.importing import import_addresses
from routing.addresses.index import AddressIndex, index_path
from routing.errors import InputError
from tests.addresses import ADDRESSES, HEADER, load_addresses
from tests.tables import csv_bytes

EXTRACT = "openbareruimte;huisnummer;huisletter;huisnummertoevoeging;postcode;woonplaats;gemeente;provincie;"
HOUSE = "Skûtsjewei;2;A;1;9104ZA;Damwâld;Dantumadiel;Fryslân;"
LAYOUTS = [
    f"{';'.join(HEADER)}\n{HOUSE}53.29;5.998\n",
    f"{EXTRACT}object_id;object_type;nevenadres;x;y;lon;lat\n{HOUSE}1;VBO;f;195000;589000;5.998;53.29\n",
    f'{EXTRACT}gebruiksdoel;x;y;lon;lat;verkorteopenbareruimte\n{HOUSE}"woon;winkel";195000;589000;5.998;53.29;\n',
]


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("VALYS_HOME", str(tmp_path / "home"))


def zipped(data):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("bagadres.csv", data)
        archive.writestr("LEESMIJ.txt", "made up")
    return packed.getvalue()


@pytest.mark.parametrize("layout", LAYOUTS, ids=["plain", "extract", "full"])
@pytest.mark.parametrize(("pack", "encoding"), [(bytes, "cp1252"), (gzip.compress, "utf-8"), (zipped, "utf-8-sig")])
def test_each_layout_in_each_packing(tmp_path, layout, pack, encoding):
    (tmp_path / "bag").write_bytes(pack(layout.encode(encoding)))
    assert import_addresses(tmp_path / "bag").count == 1
    match = open_geocoder().geocode("2a-1", "9104ZA").match
    assert (match.label, match.point) == ("Skûtsjewei 2A-1, 9104ZA Damwâld (Dantumadiel)", (53.29, 5.998))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(csv_bytes([HEADER, *ADDRESSES], ";"))[:-30], "the file is damaged or cut off"),
        (csv_bytes([HEADER[:-1], ADDRESSES[0][:-1]], ";"), "row 1, lon: the column is missing"),
        (csv_bytes([HEADER], ";"), "there are no rows below the header"),
        (csv_bytes([HEADER, (*ADDRESSES[0][:-2], 4.3, 52.1)], ";"), "row 2: .* swapped"),
    ],
    ids=["cut", "column", "empty", "swapped"],
)
def test_a_failed_import_leaves_the_earlier_index_in_use(tmp_path, data, message):
    load_addresses(tmp_path)
    (tmp_path / "bad").write_bytes(data)
    with pytest.raises(CommandError, match=message):
        call_command("import_addresses", tmp_path / "bad")
    assert open_geocoder().geocode("Proefstraat 1", "2511ZA").status == "found"
    assert list(index_path().parent.iterdir()) == [index_path()]


def test_a_few_broken_rows_are_skipped_and_told(tmp_path):
    street = [("Proefstraat", number, *ADDRESSES[0][2:]) for number in range(1, 200)]
    imported = load_addresses(tmp_path, [*street, (*ADDRESSES[0][:-2], "", "")])
    assert (imported.count, imported.skipped, imported.problems[0].row) == (199, 1, 201)


def test_an_index_of_another_format_is_refused(tmp_path):
    load_addresses(tmp_path)
    sqlite3.connect(index_path()).execute("PRAGMA user_version = 2").connection.close()
    with pytest.raises(InputError, match="has format 2"):
        AddressIndex(index_path())


def test_the_geocode_command_keeps_every_row_and_column(tmp_path):
    load_addresses(tmp_path)
    (tmp_path / "in.csv").write_text(
        "Klant;Adres;Postcode;Plaats\nA;Proefstraat 1;;Den Haag\nB;;2511;\nC;;;Winsum\n=D;Kade 1;;\n"
    )
    call_command("geocode", tmp_path / "in.csv", out=tmp_path / "out.csv")
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert [(row["Klant"], row["status"], bool(row["lat"])) for row in rows] == [
        ("A", "found", True),
        ("B", "approximate", True),
        ("C", "review", False),
        ("'=D", "not_found", False),
    ]
    assert (rows[0]["lat"], rows[0]["lon"]) == ("52.078", "4.316")


def test_titles_and_other_columns_are_passed_over_and_named(tmp_path, capsys):
    (tmp_path / "bag.csv").write_text(f"Verzonnen adressen\n{LAYOUTS[1]}", encoding="utf-8")
    call_command("import_addresses", tmp_path / "bag.csv")
    said = capsys.readouterr().out
    assert "above the header in row 2" in said and "not read: object_id, object_type, nevenadres" in said

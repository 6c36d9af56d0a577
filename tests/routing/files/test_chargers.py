import gzip
import json

import pytest

from routing.errors import InputError
from routing.files.chargers import parse_chargers
from routing.model.bounds import NETHERLANDS
from routing.model.charger import Charger
from routing.model.place import Point

CCS = {"standard": "IEC_62196_T2_COMBO", "power_type": "DC", "max_electric_power": 150_000}


def read(content):
    return parse_chargers(content if isinstance(content, bytes) else json.dumps(content).encode(), "file", NETHERLANDS)


def location(key="1", plug=CCS, status="AVAILABLE", **changes):
    return {
        "party_id": "ABC",
        "id": key,
        "address": "Proefweg 1",
        "city": "Utrecht",
        "coordinates": {"latitude": "52.09", "longitude": "5.11"},
        "evses": [{"status": status, "connectors": [plug]}],
    } | changes


def test_a_table_may_be_typed_in_dutch():
    (charger,) = read(b"Laadpaal;Breedtegraad;Lengtegraad;Vermogen;Naam\nA;52,09;5,11;150 kW;De Lucht\n").chargers
    assert charger == Charger("A", Point(52.09, 5.11), 150, "De Lucht")


def test_every_bad_row_of_a_table_is_named():
    with pytest.raises(InputError) as refusal:
        read(b"charger_id,lat,lon,kw\nA,52,5,50\nA,52,5,50\nB,5,52,50\nC,52,5,150000\nD,52,5,0\n")
    found = [(problem.row, problem.column) for problem in refusal.value.problems]
    assert found == [(3, "charger_id"), (4, "lat"), (5, "kw"), (6, "kw")]


@pytest.mark.parametrize(
    "content",
    [[location()], {"data": [location()]}, gzip.compress(b"\xef\xbb\xbf" + json.dumps([location()]).encode())],
)
def test_ocpi_locations_come_as_a_list_an_answer_or_packed(content):
    assert read(content) == ((Charger("ABC-1", Point(52.09, 5.11), 150, "Proefweg 1, Utrecht"),), ())


@pytest.mark.parametrize("power", [{"max_voltage": 500, "max_amperage": 200}, {"voltage": 500, "amperage": 200}])
def test_without_a_stated_power_it_is_volts_times_amperes(power):
    assert read([location(plug=CCS | {"max_electric_power": None} | power)]).chargers[0].kw == 100


def test_locations_that_a_taxi_cannot_count_on_are_left_out_and_counted():
    found = read(
        [
            location("good"),
            location("slow", plug={"standard": "IEC_62196_T2", "max_electric_power": 22_000}),
            location("gone", status="REMOVED"),
            location("private", publish=False),
            location("by day", opening_times={"twentyfourseven": False}),
        ]
    )
    assert [charger.id for charger in found.chargers] == ["ABC-good"]
    assert [notice.cause.values["count"] for notice in found.notices] == [2, 1, 1]


def test_a_location_that_cannot_be_right_is_refused_by_its_number():
    swapped, nan = ({"latitude": lat, "longitude": "52.09"} for lat in ("5.11", "nan"))
    found = read([location(), location(), location("2", coordinates=swapped), location("3", coordinates=nan), 7])
    assert [notice.cause.values["number"] for notice in found.notices] == [2, 3, 4, 5]
    assert "swapped" in found.notices[1].cause


@pytest.mark.parametrize("content", [b'[{"id": ', gzip.compress(json.dumps([location()]).encode())[:-20], b"{}"])
def test_a_file_that_is_cut_short_or_has_no_charger_is_refused(content):
    with pytest.raises(InputError, match=r"damaged|no public fast charger|no list of OCPI"):
        read(content)

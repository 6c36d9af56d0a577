from dataclasses import replace

import pytest

from routing.files.fleet import read_fleet, write_fleet
from routing.files.rules import read_rules
from routing.model.bounds import NETHERLANDS
from routing.model.place import Point
from routing.model.rules import Rules
from tests.tables import csv_bytes

FIRST = {"code": "S1", "name": "Proeftaxi", "base": "S1-1", "lat": "52.1", "lon": "5.1", "share": "3"}
FIRST |= {"vehicles": "car van", "postcodes": "3511 3512", "vehicle_limits": ""}
SECOND = FIRST | {"code": "S2", "base": "S2-1", "share": "1", "postcodes": "8011"}


def fleet_file(first=(), second=()):
    return csv_bytes([list(FIRST), (FIRST | dict(first)).values(), (SECOND | dict(second)).values()])


def test_a_dutch_file_with_two_bases_of_one_firm(saved, tmp_path):
    path = saved(
        "Code;Naam;Standplaats;Breedtegraad;Lengtegraad;Aandeel;Voertuigen;Werkgebied;Max voertuigen\n"
        "S1;Proeftaxi;A;52,1;5,1;7,5%;Auto, bus;3511 t/m 3513;auto: 10, bus: 3\n"
        "S2;;B;52,5;6,1;2,5%;car;;\n"
        "S1;;C;52,2;5,2;;van;3601\n"
    )
    fleet = read_fleet(path, Rules(), NETHERLANDS)
    assert fleet.shares == pytest.approx({"S1": 0.75, "S2": 0.25})
    assert [(base.id, base.subcontractor) for base in fleet.bases] == [("A", "S1"), ("B", "S2"), ("C", "S1")]
    first = fleet.bases[0]
    assert (first.postcodes, first.vehicle_limits) == ({"3511", "3512", "3513"}, {"car": 10, "van": 3})
    write_fleet(fleet, tmp_path / "clean.csv")
    assert read_fleet(tmp_path / "clean.csv", Rules()) == fleet


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ({"share": "0"}, {"share": "0"}, "day.csv, share: the shares are all zero"),
        ({}, {"share": "-1"}, 'row 3, share: "-1" is negative'),
        ({"share": "950"}, {"share": "1.200"}, 'row 3, share: in "1.200" the sign may mark decimals or thousands'),
        ({}, {"code": "S1"}, 'row 3, share: differs from "3", which row 2 gives for S1'),
        ({}, {"base": "S1-1"}, 'row 3, base: duplicate id: "S1-1" is also in row 2'),
        ({}, {"postcodes": "3512"}, "row 3, postcodes: postcode 3512 is in two areas: also in that of row 2"),
        ({}, {"postcodes": "801"}, 'row 3, postcodes: "801" is not a four-digit postcode'),
        ({}, {"lat": "50.5"}, "row 3, lat: 50.5, 5.1 is 27 km outside the map"),
        ({}, {"vehicles": "car tram"}, 'row 3, vehicles: "tram" is an unknown vehicle type; the types are car, van'),
        ({}, {"vehicles": "car", "vehicle_limits": "van:2"}, 'row 3, vehicle_limits: "van" is an unknown vehicle'),
    ],
)
def test_bad_settings_are_refused_with_the_field_and_cause(refusal, first, second, message):
    assert message in refusal(read_fleet, fleet_file(first, second), Rules(), NETHERLANDS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_rules_in_any_encoding_and_line_end(saved, encoding, line_end):
    text = line_end.join(["# Fryslân", "pooling = false", "[boarding_minutes]", "none = 1", ""])
    assert read_rules(saved(text.encode(encoding))) == Rules(pooling=False, boarding_minutes={"none": 1})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fairness = true\npoolling = false", "day.csv, row 2, poolling: is not a setting; did you mean pooling?"),
        ("max_ride_factor = 1,5", "day.csv, row 1: write decimals with a point"),
        ("pooling = nee", "day.csv, row 1: this is not valid TOML"),
        ("[vehicles]\ncar = [[0, 4]]\npooling = false", "row 3, vehicles.pooling: is read as part of [vehicles]"),
    ],
)
def test_a_wrong_rules_file_names_the_line(refusal, text, message):
    assert message in refusal(read_rules, text)


def test_shares_with_and_without_a_percent_sign_are_refused(refusal):
    refused = refusal(read_fleet, fleet_file({"share": "60%"}, {"share": "40"}), Rules())
    assert 'row 3, share: "40" has no percent sign' in refused


def test_a_base_may_be_given_by_its_address(saved, refusal):
    def locate(typed):
        return replace(typed, point={"Kade 1": Point(51.5, 3.9)}.get(typed.address))

    content = "Code;Standplaats;Aandeel;Voertuigen;Straat;Huisnummer\nS1;A;1;auto;Kade;1\nTotaal;;1;;;\n"
    assert [base.point for base in read_fleet(saved(content), Rules(), locate=locate).bases] == [(51.5, 3.9)]
    refused = refusal(read_fleet, content.replace("Kade", "Dam"), Rules(), None, locate)
    assert "row 2, Straat: the address is not found" in refused


def test_limits_in_columns_of_their_own_are_warned_of(saved, told):
    read_fleet(saved("Code;Standplaats;Lat;Lon;Aandeel;Voertuigen;Max bussen\nS1;A;52;5;1;bus;3\n"), Rules())
    assert told()[0].startswith("Warning: day.csv, Max bussen: the column is not read")


@pytest.fixture
def bases(saved):
    return lambda *lines: read_fleet(saved("\n".join(lines)), Rules()).bases


def test_a_list_without_codes_goes_by_the_firms_names(bases):
    read = bases("Onderaannemer;Lat;Lon;Aandeel;Voertuigen", "Proef;52;5;1;taxi en bus", "Proef;53;6;;auto + busje")
    assert [(base.id, base.subcontractor) for base in read] == [("Proef-1", "Proef"), ("Proef-2", "Proef")]
    assert {base.vehicles for base in read} == {("car", "van")}


def test_two_firms_may_call_their_base_after_one_town(bases):
    read = bases("Code;Standplaats;Lat;Lon;Aandeel;Voertuigen", "A;Goes;52;5;1;auto", "B;Goes;52;5;1;auto")
    assert [base.id for base in read] == ["A-1", "B-1"]


@pytest.mark.parametrize(
    ("headers", "cells", "vehicles", "limits"),
    [("Taxi;Bus", "1;0", ("car",), {}), ("Aantal auto's;Bussen", "1;3", ("car", "van"), {"car": 1, "van": 3})],
)
def test_a_column_for_each_vehicle_type(bases, headers, cells, vehicles, limits):
    [base] = bases(f"Code;Lat;Lon;Aandeel;{headers}", f"A;52;5;1;{cells}")
    assert (base.vehicles, base.vehicle_limits) == (vehicles, limits)


def test_opening_hours_in_one_cell(bases):
    [base] = bases("Code;Lat;Lon;Aandeel;Voertuigen;Openingstijden", "A;52;5;1;auto;7.00 tot 01:30")
    assert (f"{base.opens:%H:%M}", f"{base.closes:%H:%M}") == ("07:00", "01:30")


def test_vehicles_with_their_numbers(bases):
    [base] = bases("Code;Lat;Lon;Aandeel;Wagenpark", "A;52;5;1;6 auto's en 1 bus")
    assert (base.vehicles, base.vehicle_limits) == (("car", "van"), {"car": 6, "van": 1})


def test_a_subcontractors_headers_are_read_by_their_words(saved, told):
    header = "Taxionderneming;Lat;Lon;% van de ritten;Inzetbare voertuigen;Postcode van;Postcode t/m"
    [base] = read_fleet(saved(f"{header}\nProeftaxi;52,1;5,1;100;auto;3511;3512\n"), Rules()).bases
    assert (base.subcontractor, base.vehicles, base.postcodes) == ("Proeftaxi", ("car",), {"3511", "3512"})
    assert "% van de ritten (D) = share" in told()[0]

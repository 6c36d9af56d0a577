import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routing.addresses.geocoder import Geocoder
from routing.addresses.index import AddressIndex
from routing.addresses.locate import chosen, locate, locate_bookings
from routing.addresses.result import Status
from routing.model.bounds import metres_between
from routing.model.place import Location, Point
from tests.addresses import ADDRESSES, load_addresses
from tests.factories import engine_booking

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=300)


@pytest.fixture(scope="module")
def geocoder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("addresses")
    load_addresses(folder, index=folder / "index")
    return Geocoder(AddressIndex(folder / "index"))


@pytest.fixture(scope="module")
def built_in():
    return Geocoder()


def found(geocoder, *cells):
    result = geocoder.geocode(*cells)
    assert result.status == Status.FOUND, result
    return f"{result.match.address}, {result.match.postcode}"


def test_the_names_of_one_town_give_one_place(geocoder, built_in):
    hague, bosch = ["Den Haag", "'s-Gravenhage", "s-Gravenhage", "’s Gravenhage"], ["Den Bosch", "'s-Hertogenbosch"]
    assert {found(geocoder, "Proefstraat 1", "", name) for name in hague} == {"Proefstraat 1, 2511ZA"}
    assert {found(geocoder, "St. Jorisplein 2", "", name) for name in bosch} == {"Sint-Jorisplein 2, 5211ZA"}
    for names in (hague, bosch):
        [match] = {built_in.geocode(place=name).match for name in names}
        assert match.approximate


def test_montfort_and_montfoort_are_never_merged(geocoder, built_in):
    assert found(geocoder, "Molenpad 5", "", "Montfort") == "Molenpad 5, 6065ZA"
    assert found(geocoder, "Molenpad 5", "", "Montfoort") == "Molenpad 5, 3417ZA"
    for source in (geocoder, built_in):
        result = source.geocode("Molenpad 5", "3417 ZA", "Montfort")
        assert (result.status, result.match) == (Status.REVIEW, None)
        assert result.reason == "Postcode 3417ZA is in Montfoort, not in Montfort."
        assert {candidate.town for candidate in result.candidates} == {"Montfort", "Montfoort"}


def test_additions_and_numbers_in_street_names(geocoder):
    assert found(geocoder, "14D-1", "3511ZA") == found(geocoder, "14 d 1", "3511ZA") == "Weverskade 14D-1, 3511ZA"
    assert found(geocoder, "Laan 1917 6", "", "Valthermond") == "Laan 1917 6, 7876ZA"
    assert found(geocoder, "Archipel 40 4", "", "Lelystad") == "Archipel 40 4, 8224ZA"
    assert found(geocoder, "Archipel 4-40", "", "Lelystad") == "Archipel 04 40, 8224ZB"


@pytest.mark.parametrize(
    ("cells", "address"),
    [
        (("Burg. de Witln 8", "", "Den Haag"), "Burgemeester de Wit-laan 8"),
        (("de Witlaan 8", "2511 zb", ""), "Burgemeester de Wit-laan 8"),
        (("Kerkstraat nr. 7", "8011", "Zwolle, NL"), "Kerkstraat 7"),
        (("Weverkade 14", "", "Utrecht"), "Weverskade 14"),
        (("Proefstr.3", "", "Den Haag"), "Proefstraat 3"),
        (("Porefstraat nr. 3", "2511", ""), "Proefstraat 3"),
        (("Tweede Dwarsweg 6", "", "Utrecht-Oost"), "2e Dwarsweg 6"),
        (("Skutsjewei 2 te Damwoude",), "Skûtsjewei 2"),
        (("Huize Proef, Weverskade 14 kamer 3, 3511 ZA Utrecht, Nederland",), "Weverskade 14"),
        (("Weverskade 16", "", "3511 ZA Utrecht"), "Weverskade 16A"),  # its flats share a door
        (("3511ZA 14d2",), "Weverskade 14D-2"),
        (("Zwolle, Kerkstraat 7",), "Kerkstraat 7"),
        (("Dorpsweg 1", "", "Winsum (Gr)"), "Dorpsweg 1, 9951ZA"),
        (("Dorpsweg 1", "8831", "Winsum"), "Dorpsweg 1, 8831ZA"),
    ],
)
def test_ways_of_typing_an_address(geocoder, cells, address):
    assert found(geocoder, *cells).startswith(address)


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        (("Dorpsweg 1", "", "Winsum"), "Several towns are called Winsum."),
        (("Kerkstraat 7", "", "Zwole"), "Zwole is not a known town."),
        (("Kerkstraat 7, 8011 ZA Zwole",), "Zwole is not a known town."),
        (("Proefstraat 2", "2511ZA", ""), "Proefstraat has no number 2 here."),
        (("Proefstraat", "2511ZA", ""), "The address has no house number."),
        (("Proefstraat 1", "2511ZX", ""), "Postcode 2511ZX is not in the address register."),
        (("Proefstraat 1", "251ZA", "Den Haag"), "251ZA is not a known postcode."),
        (("Proefstraat 1, 2511 ZB", "2511ZA", ""), "The address has two different postcodes or towns."),
        (("Weverskade 14 1", "", "Utrecht"), "The house letter or addition is missing or unknown."),
        (("Weverskade 14 d", "", "Utrecht"), "The house letter or addition is missing or unknown."),
        (("Weverskade 141", "3511ZA", ""), "Weverskade 141 has postcode 3511ZB."),
        (("Berkstraat 7", "3512ZB", ""), "Postcode 3512ZB belongs to Lijsterhof."),
        (
            ("Kerkstraat 7", "", "Utrecht"),
            "Utrecht has no street of that name.",
        ),  # a real name, not a slip for Berkstraat
        (("Lusterhof 7", "", "Utrecht"), "Utrecht has no street of that name."),  # as near to one street as to another
        (("Proefvaart ZZ 4", "", "Utrecht"), "Utrecht has no street of that name."),
        (("3e Dwarsweg 6", "", "Utrecht"), "Utrecht has no street of that name."),
    ],
)
def test_doubt_goes_to_review_with_candidates(geocoder, cells, reason):
    result = geocoder.geocode(*cells)
    assert (result.status, result.reason, result.match) == (Status.REVIEW, reason, None)
    assert result.candidates


@pytest.mark.parametrize(
    "cells", [(), ("Proefstraat 1",), ("Xyzzy 1", "", "Utrecht"), ("Rue Neuve 1", "", "Bruxelles")]
)
def test_what_resembles_nothing_is_not_found(geocoder, cells):
    assert geocoder.geocode(*cells).status == Status.NOT_FOUND


@pytest.mark.parametrize(
    ("cells", "line"),
    [
        (("Proefstraat 1 (Proefkliniek)", "2511ZA", "Den Haag"), None),
        (("Proefstraat 1 (UMC)", "", "Den Haag"), None),
        (("(UMC) Proefstraat 1", "", "Den Haag"), None),
        (("Huize Proef (Proefstraat 1)", "", "Den Haag"), None),
        (("Huize Proef - Proefstraat 1", "", "Den Haag"), None),
        (("t/o Proefstraat 1", "", "Den Haag"), None),
        (("Proefstraat nabij nr. 1", "", "Den Haag"), None),
        (("Proefstraat 1 (t/o Proefstraat 3)", "", "Den Haag"), None),
        (("Proefstraat 1, bel 3x", "2511ZA", ""), None),
        (("Proefstraat 1 3x bellen", "", "Den Haag"), None),
        (("Proefstraat 1 achterom", "", "Den Haag"), None),
        (("Proefstraat 1, hoofdgebouw", "2511ZA", ""), None),
        (("Proefstraat 1 (Den Haag)", "", ""), "Proefstraat 1"),
        (("1 (achterom)", "2511ZA", ""), "Proefstraat 1 (achterom)"),
        (("Proefstraat 1, bel 3x, Den Haag", "", ""), "Proefstraat 1, bel 3x"),
        (("Proefstraat 1, Den Haag, bel 3x", "", ""), "Proefstraat 1, bel 3x"),
        (("Proefstraat 1, 2511 ZA Den Haag (UMC)", "", ""), "Proefstraat 1 (UMC)"),
        (("Proefstraat 1", "", "Den Haag (achterom)"), "Proefstraat 1 (achterom)"),
    ],
)
def test_an_address_with_a_remark_is_found_and_the_driver_reads_the_remark(geocoder, cells, line):
    location, status = locate(geocoder, *cells)
    assert (status, location.point, location.address) == (Status.FOUND, (52.078, 4.316), line or cells[0])


def test_a_house_letter_before_a_remark_still_counts(geocoder):
    assert found(geocoder, "Weverskade 14, D 2 achterom", "", "Utrecht") == "Weverskade 14D-2, 3511ZA"
    assert found(geocoder, "t/o Laan 1917 6", "", "Valthermond") == "Laan 1917 6, 7876ZA"


@pytest.mark.parametrize(
    "line", ["Weverskade 14 (C)", "Weverskade 14, bis", "Weverskade 14 chalet 9", "Weverskade 14 (Zwolle)"]
)
def test_what_may_mean_another_house_is_not_taken_for_a_remark(geocoder, line):
    assert geocoder.geocode(line, "", "Utrecht").status == Status.REVIEW


def test_a_remark_stays_when_a_person_chooses_another_door(geocoder):
    typed = geocoder.parse("Proefstraat 4, bel 2x", "2511ZA", "")
    assert chosen(typed, geocoder.look_up(typed).candidates[0]).address == "Proefstraat 3 (bel 2x)"


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        (("Postbus 85500", "", "Utrecht"), "post office box"),
        (("onbekend", "", "Zwolle"), "not filled in"),
        (("Proefstraat 1", "", "Hasselt, België"), "abroad"),
        (("Proefstraat 1", "2511", "Duitsland"), "abroad"),
        (("Proefstraat 1, 3500 Hasselt (Belgium)", "", ""), "abroad"),
        (("Proefstraat 1", "B-3500", "Hasselt"), "abroad"),
    ],
)
def test_what_is_no_dutch_door_goes_to_review_with_or_without_a_register(geocoder, built_in, cells, reason):
    for source in (geocoder, built_in):
        result = source.geocode(*cells)
        assert (result.status, result.candidates) == (Status.REVIEW, ())
        assert reason in result.reason


@pytest.mark.parametrize("cells", [("", "", "Utrecht"), ("Utrecht Zuid",), ("Vrijthof 1", "6211LD"), ("", "6211")])
def test_with_a_register_the_middle_of_a_town_is_only_offered(geocoder, cells):
    result = geocoder.geocode(*cells)
    assert (result.status, result.candidates[-1].approximate) == (Status.REVIEW, True)


def test_a_full_postcode_alone_gets_its_own_middle(geocoder):
    assert locate(geocoder, "", "3511 ZB", "") == (
        Location(Point(52.093, 5.119), "", "3511ZB", "", True),
        "approximate",
    )
    assert geocoder.geocode("", "3511ZA").match.point == (52.091, 5.117)
    assert geocoder.geocode("", "3511ZX").status == Status.REVIEW


def test_without_a_register_the_middle_of_the_postcode_is_given(built_in):
    result = built_in.geocode("Vrijthof 1, 6211 LD Maastricht")
    assert result.status == Status.APPROXIMATE
    assert metres_between(result.match.point, Point(50.849, 5.689)) < 1000
    assert built_in.geocode("Dam 1, 1483 De Rijp").match.town == "De Rijp"


@SEEDED
@given(
    row=st.sampled_from([row for row in ADDRESSES if row[5] != "Winsum"]),
    case=st.sampled_from([str, str.upper, str.lower]),
    gaps=st.tuples(st.sampled_from(["", " "]), st.sampled_from(["-", " ", "/"]), st.sampled_from(["", " "])),
    given=st.sampled_from([("postcode",), ("place",), ("postcode", "place")]),
    joint=st.sampled_from([None, ", ", " ", "\n"]),
)
def test_every_spelling_finds_the_same_door(geocoder, row, case, gaps, given, joint):
    street, number, letter, addition, postcode, town, *_, lat, lon = row
    line = f"{street} {number}{gaps[0]}{letter}{gaps[1] if addition else ''}{addition}"
    cells = [line, f"{postcode[:4]}{gaps[2]}{postcode[4:]}" * ("postcode" in given), town * ("place" in given)]
    result = geocoder.geocode(*map(case, [joint.join(cells)] if joint else cells))
    assert (result.status, result.match.point) == (Status.FOUND, (lat, lon))


@SEEDED
@given(st.sampled_from(ADDRESSES), st.integers(0, 99_999), st.text("ab 1-,²'é(", max_size=6))
def test_a_house_number_is_never_guessed(geocoder, row, number, noise):
    street, _, _, _, postcode, town, *_ = row
    match = geocoder.geocode(f"{street} {number} {noise}", postcode, town).match
    assert match is None or match.house.startswith(str(number))


def test_bookings_get_positions_and_keep_given_ones(geocoder):
    typed = engine_booking(origin=Location(None, "14 d 1", "3511 za"), destination=Location(None, "", "", "Winsum"))
    located, untouched = locate_bookings([typed, engine_booking("B2")], geocoder)
    assert located.origin == Location(Point(52.0905, 5.1165), "Weverskade 14 d 1", "3511ZA", "Utrecht")
    assert (located.destination, untouched) == (typed.destination, engine_booking("B2"))

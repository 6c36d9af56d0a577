"""Made-up places, on a sketched map that lies in Utrecht."""

import pytest

from routing.addresses.geocoder import open_geocoder
from routing.addresses.locate import chosen
from routing.addresses.result import Status
from tests.addresses import load_addresses
from tests.sketches import at, block

HOSPITAL, STATION, SOUTH, CARE_HOME = (8100, 10_100), (7500, 10_000), (8000, 8000), (8500, 10_500)
HOSPITAL_NAME = "Proefondervindelijk Medisch Centrum Utrecht"


@pytest.fixture(params=["no register", "register"])
def geocoder(request, tmp_path, monkeypatch):
    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    if request.param == "register":
        load_addresses(tmp_path)
    open_geocoder().geocode("PMCU")  # a map that is imported afterwards must still be seen
    sketch = block()
    grounds = sketch.outline((8000, 10_000), (8200, 10_000), (8200, 10_200), (8000, 10_200), (8000, 10_000))
    sketch.area(grounds, amenity="hospital", name=HOSPITAL_NAME, short_name="Proefziekenhuis")
    sketch.node(STATION, railway="station", name="Utrecht")
    sketch.node(SOUTH, railway="halt", name="Utrecht Zuid")
    address = {"addr:street": "Berkstraat", "addr:housenumber": "7", "addr:postcode": "3512 ZA"}
    sketch.outline((8490, 10_500), (8510, 10_500), amenity="nursing_home", name="Huize Avondrood", **address)
    sketch.imported(tmp_path)
    return open_geocoder()


def test_a_place_is_offered_by_its_name_and_never_taken_unasked(geocoder):
    for cells, position in [
        (("PMCU",), HOSPITAL),
        (("Proef ziekenhuis, poli 3",), HOSPITAL),
        (("ziekenhuis", "", "Utrecht"), HOSPITAL),
        (("Station Utrecht",), STATION),
        (("Utrecht CS",), STATION),
        (("Station", "", "Utrecht"), STATION),
        (("Utrecht Zuid",), SOUTH),
        (("WZC Avondrod", "", "Utrecht"), CARE_HOME),
    ]:
        result = geocoder.geocode(*cells)
        assert (result.status, result.match) == (Status.REVIEW, None), cells
        assert result.candidates[0].point == pytest.approx(at(*position), abs=1e-5), cells


def test_a_place_in_another_town_or_of_another_name_is_not_offered(geocoder):
    for cells in (("Avondrood", "", "Zwolle"), ("Station Zwolle",), ("Stationsweg", "", "Utrecht")):
        assert not any(candidate.name for candidate in geocoder.geocode(*cells).candidates), cells


def test_the_driver_gets_the_chosen_place_with_its_address_and_what_was_typed(geocoder):
    typed = geocoder.parse("Avondrood kamer 12a", "", "")
    location = chosen(typed, geocoder.look_up(typed).candidates[0])
    assert location.address == "Huize Avondrood, Berkstraat 7 (Avondrood kamer 12a)"
    assert (location.postcode, location.place, location.approximate) == ("3512ZA", "Utrecht", False)

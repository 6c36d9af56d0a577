import pytest
from django.core.management import call_command

from planning.services.roads.maps import default_map_name
from tests.factories import make_booking
from tests.one_street import ONE_STREET


@pytest.fixture
def import_map(tmp_path, monkeypatch):
    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    (source := tmp_path / "street.osm").write_bytes(ONE_STREET)
    return lambda name, *flags: call_command("import_map", source, "--name", name, *flags)


def test_a_second_map_becomes_the_default_only_when_it_is_chosen(import_map, client_of):
    import_map("nl")
    import_map("a-town")
    assert default_map_name() == "nl"
    import_map("z-town", "--default")
    assert default_map_name() == "z-town"
    client_of("administrator").post("/administration/data/", {"default": "built-in"})
    assert default_map_name() == "built-in"


def test_a_booking_outside_a_new_default_map_can_still_be_edited(import_map, planner):
    booking = make_booking()
    import_map("street")
    assert planner.patch(f"/api/bookings/{booking.pk}/", {"phone": "06"}, "application/json").status_code == 200
    assert planner.patch(f"/api/bookings/{booking.pk}/", {"to_lat": 53.2}, "application/json").status_code == 400

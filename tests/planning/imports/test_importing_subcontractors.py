import pytest

from planning.models import Subcontractor
from planning.services.fleet.storage import stored_fleet
from planning.services.imports.fleet import import_fleet
from routing.errors import InputError
from tests.tables import csv_bytes

pytestmark = pytest.mark.usefixtures("db")


def fleet_file(*bases):
    rows = [(base.split("-")[0], base, 52.1, 5.1, 1, vehicles, area) for base, vehicles, area in bases]
    return csv_bytes([["code", "base", "lat", "lon", "share", "vehicles", "postcodes"], *rows])


FIRST = fleet_file(("A-1", "car", "1011"), ("A-2", "van", "1012"), ("B-1", "car", "2011"))


def test_importing_again_changes_nothing_and_a_missing_base_is_shown_as_removed():
    assert len(import_fleet(FIRST, "firms.csv").new) == 3
    before = stored_fleet()
    again = import_fleet(FIRST, "firms.csv")
    assert (again.stored, again.unchanged, stored_fleet()) == (0, 3, before)
    changed, removed = import_fleet(fleet_file(("A-1", "car van", "1011")), "firms.csv").changed
    assert (changed.fields, removed.label) == ((("Vehicle types", "car", "car van"),), "A-2")
    assert list(stored_fleet().base_by_id) == ["A-1", "B-1"]


def test_a_firm_with_a_bad_row_keeps_its_bases_and_its_area():
    import_fleet(FIRST, "firms.csv")
    before = stored_fleet()
    data = fleet_file(("A-1", "van", "1011"), ("A-2", "tram", ""), ("B-1", "car", "1012"), ("C-1", "car", "3011"))
    with pytest.raises(InputError):
        import_fleet(data, "firms.csv")
    assert stored_fleet() == before
    outcome = import_fleet(data, "firms.csv", good_rows=True)
    assert [problem.row for problem in outcome.problems] == [2, 3, 4]
    assert outcome.problems[2].cause == "postcode 1012 is in two areas: also in that of base A-2"
    assert stored_fleet().bases[:3] == before.bases and stored_fleet().bases[3].id == "C-1"


def with_phones(*phones):
    rows = [["A", f"A-{number}", 52.1, 5.1, 1, "car", phone] for number, phone in enumerate(phones, start=1)]
    return csv_bytes([["code", "base", "lat", "lon", "share", "vehicles", "Telefoonnummer"], *rows])


def test_a_phone_is_imported_from_any_row_and_gets_back_its_zero():
    import_fleet(with_phones("", ""), "firms.csv")
    assert import_fleet(with_phones("", "300000001"), "firms.csv").changed[0].fields == (("Phone", "", "0300000001"),)
    assert Subcontractor.objects.get().phone == "0300000001"


@pytest.mark.parametrize("later", ["", "-", "ask at the office", "3,0E+08", "0" * 31])
def test_a_stored_phone_stays_when_the_file_has_no_usable_one(later):
    import_fleet(with_phones("030-0000001"), "firms.csv")
    outcome = import_fleet(with_phones(later), "firms.csv")
    assert (outcome.unchanged, Subcontractor.objects.get().phone) == (1, "030-0000001")
    assert len(outcome.notices) == (len(later) > 1)


def test_a_second_phone_is_named_and_refuses_nothing():
    (notice,) = import_fleet(with_phones("030-0000001", "030-0000002"), "firms.csv").notices
    assert (notice.row, Subcontractor.objects.get().phone) == (3, "030-0000001")

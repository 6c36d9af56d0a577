import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from planning.jobs.execution import execute
from planning.models import Run
from planning.services.runs.supervisor import claim
from routing.addresses.index import index_path
from routing.roads.store import list_maps
from tests.addresses import ADDRESSES, HEADER
from tests.one_street import ONE_STREET
from tests.tables import csv_bytes

PAGE = "/administration/data/"


@pytest.fixture
def administrator(transactional_db, client_of, settings, tmp_path, monkeypatch):
    settings.HOME = tmp_path
    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    return client_of("administrator")


def page_after_the_job(client):
    run = Run.objects.latest("pk")
    execute(run.pk, claim(run.pk))
    return client.get(PAGE).text


def test_a_map_is_imported_by_a_worker_and_a_cut_off_one_changes_nothing(administrator, tmp_path):
    administrator.post(PAGE, {"kind": "map", "name": "town", "file": SimpleUploadedFile("town.osm", ONE_STREET)})
    assert len(list_maps()) == 1
    assert "Done" in page_after_the_job(administrator)
    imported = list_maps()
    assert imported[1].name == "town"

    administrator.post(PAGE, {"kind": "map", "name": "town", "file": SimpleUploadedFile("cut.osm", ONE_STREET[:200])})
    assert "Failed" in page_after_the_job(administrator)
    assert list_maps() == imported
    assert list((tmp_path / "imports").iterdir()) == []


def test_addresses_are_imported_by_a_worker(administrator):
    file = SimpleUploadedFile("bag.csv", csv_bytes([[*HEADER, "bouwjaar"], *([*row, 1970] for row in ADDRESSES)]))
    administrator.post(PAGE, {"kind": "addresses", "addresses": file})
    page = page_after_the_job(administrator)
    assert f"{len(ADDRESSES)} addresses loaded" in page and "columns are not read: bouwjaar" in page
    assert index_path().exists()


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ({"name": "nl"}, "either a file or a web address"),
        ({"name": "nl", "url": "nl.osm.pbf"}, "valid URL"),
        ({"name": "../nl", "url": "http://127.0.0.1/nl.osm.pbf"}, "starts with a letter or digit"),
    ],
)
def test_a_bad_request_starts_no_job(administrator, form, cause):
    assert cause in administrator.post(PAGE, {"kind": "map", **form}).text
    assert not Run.objects.exists()

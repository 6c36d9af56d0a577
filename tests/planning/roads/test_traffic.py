import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from planning.models import HistoryEntry, RuleSet, TrafficTable
from planning.services.rules.rule_sets import default_rule_set
from routing.model.traffic import STANDARD_TRAFFIC
from tests.factories import AWKWARD
from tests.forms import fields_of

FLAT = {"weekday": [1.2] * 24, "saturday": [1.0] * 24, "sunday": [1.0] * 24}


def table_file(changed_rows=None):
    rows = {hour: f"{hour};1,2;1;1" for hour in range(24)} | (changed_rows or {})
    return SimpleUploadedFile("mine.csv", "\n".join(["uur;werkdag;zaterdag;zondag", *rows.values()]).encode())


def save(planner, address, **values):
    return planner.post(address, fields_of(planner.get(address)) | {"file": ""} | values)


def default_traffic():
    return default_rule_set().to_engine().traffic


@pytest.fixture
def own(planner):
    save(planner, reverse("traffic-add"), name="Own", use_in=[default_rule_set().pk], weekday_8="1.6")
    return TrafficTable.objects.get()


def test_a_new_installation_plans_in_the_standard_traffic_for_98_percent(planner):
    assert (default_traffic(), default_rule_set().to_engine().on_time_target) == (STANDARD_TRAFFIC, 0.98)
    assert "Standard traffic (assumed)" in planner.get(reverse("traffic")).text


def test_an_edited_copy_of_the_standard_table_goes_into_the_chosen_rule_sets(own):
    assert (default_traffic().name, default_traffic().weekday[7:9]) == ("Own", (STANDARD_TRAFFIC.weekday[7], 1.6))
    assert RuleSet.objects.get(name="Crisis rules").to_engine().traffic == STANDARD_TRAFFIC


def test_rule_sets_follow_a_table_that_is_renamed_and_uploaded_again(planner, own):
    save(planner, reverse("traffic-edit", args=[own.pk]), name=AWKWARD, file=table_file())
    assert default_traffic().to_dict() == {"name": AWKWARD} | FLAT
    assert HistoryEntry.objects.filter(subject="traffictable").count() == 2
    assert "<b>bold" not in planner.get(reverse("traffic")).text


@pytest.mark.parametrize(
    ("rows", "cause"), [({8: "8;7;1;1"}, "mine.csv, row 10, werkdag"), ({8: ""}, "no row for hour 8")]
)
def test_a_bad_file_is_refused_by_row_and_changes_nothing(planner, own, rows, cause):
    assert cause in save(planner, reverse("traffic-edit", args=[own.pk]), file=table_file(rows)).text
    assert TrafficTable.objects.get().weekday == own.weekday


def test_a_download_can_be_uploaded_again(planner):
    file = SimpleUploadedFile("t.csv", planner.get(reverse("traffic-standard-download")).content)
    planner.post("/api/traffic-tables/upload/", {"name": "Copy", "file": file})
    assert TrafficTable.objects.get().to_engine().weekday == STANDARD_TRAFFIC.weekday


def test_a_table_in_use_cannot_be_deleted(planner, own):
    assert "Give Standard another" in planner.post(reverse("traffic-delete", args=[own.pk]), follow=True).text
    save(planner, reverse("rule-set-edit", args=[default_rule_set().pk]), traffic="")
    planner.post(reverse("traffic-delete", args=[own.pk]))
    assert (default_traffic(), TrafficTable.objects.count()) == (None, 0)


def test_the_standard_tables_name_cannot_be_taken(planner):
    assert "name" in planner.post("/api/traffic-tables/", {"name": "standard"} | FLAT, "application/json").json()


def test_by_api_a_rule_set_names_a_table_or_brings_its_own(planner):
    def use(traffic):
        address = f"/api/rule-sets/{default_rule_set().pk}/"
        return planner.patch(address, {"settings": {"traffic": traffic}}, "application/json").status_code

    assert [use({"name": "Flat"} | FLAT), use("standard"), use("Flat"), use("Unknown")] == [200, 200, 200, 400]
    assert default_traffic() == TrafficTable.objects.get().to_engine()

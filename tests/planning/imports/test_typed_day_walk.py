"""A day of typed addresses in a Dutch workbook, from upload to a published plan, in a real browser."""

import datetime as dt

from playwright.sync_api import expect

from planning.models import Plan
from tests.factories import AWKWARD, make_fleet
from tests.planning.imports.days import DAY
from tests.tables import xlsx_bytes

COMPILING_MS = 300_000
WORKBOOK = [
    ["Ritten van morgen"],
    [],
    ["Ritnr", "Datum", "Ophaaltijd", "Van adres", "Van postcode", "Van plaats", "Bestemming", "Voertuig", "Naam"],
    [1, DAY, dt.time(9, 5), "14 d 1", "3511 za", "", "Kerkstr. 7, Zwolle", "rolstoel", AWKWARD],
    [2, DAY, "10.30", "Molenpad 5", "3417 ZA", "Montfort", "Weverskade 14, Utrecht", "", "B. Proef"],
    [3, DAY, "11:00", "Camping De Proef", "", "", "Proefstraat 3, Den Haag", "", "C. Proef"],
    [4, DAY, "12:00", "", "3417 ZA", "", "Berkstraat 7 Utrecht", "scootmobiel", "D. Proef"],
    [5, DAY, "13:00", "", "", "Winsum", "Kerkstraat 7, Zwolle", "", "E. Proef"],
]


def press(page, role, name):
    page.get_by_role(role, name=name, exact=True).first.press("Enter")


def test_a_typed_day_goes_from_upload_to_a_published_plan(browser, engine, register, tmp_path):
    make_fleet()
    (tmp_path / "ritten.xlsx").write_bytes(xlsx_bytes(WORKBOOK))
    page = browser.open("/bookings/import/", user="planner")
    browser.check_accessibility(page)
    page.get_by_label("File").set_input_files(tmp_path / "ritten.xlsx")
    press(page, "button", "Show the preview")
    expect(page.get_by_role("listitem").filter(has_text="Voertuig")).to_contain_text("seems to tell of an aid")
    page.get_by_label("Voertuig").select_option(label="Aid")
    press(page, "button", "Read the columns like this")
    expect(page.get_by_role("row").filter(has_text=AWKWARD)).to_contain_text("Wheelchair")
    expect(page.get_by_role("row").filter(has_text="D. Proef")).to_contain_text("Approximate")
    browser.check_accessibility(page)
    press(page, "button", "Import")

    expect(page.locator("tbody tr")).to_have_count(3)
    browser.check_accessibility(page)
    press(page, "link", "Molenpad 5, 3417 ZA Montfort")
    page.locator(".pin-candidate", has_text="2").click()
    expect(page.get_by_label("Molenpad 5, 6065ZA Montfort")).to_be_checked()
    browser.check_accessibility(page)
    press(page, "button", "Use this position")
    expect(page.get_by_role("heading", level=1)).to_have_text("Camping De Proef")
    page.wait_for_selector("#map[data-ready]")
    amersfoort = "document.getElementById('map').valysMap.leaflet.latLngToContainerPoint([52.156, 5.388])"
    page.locator("#map").click(position=page.evaluate(amersfoort))
    expect(page.locator(".pin-chosen")).to_be_visible()
    press(page, "button", "Use this position")
    expect(page.get_by_role("heading", level=1)).to_have_text("Winsum")  # left unresolved

    page.goto(f"/days/{DAY}/")
    page.get_by_label("Search time").fill("1")
    press(page, "button", "Start planning")
    page.get_by_role("link", name="Review the plan").first.click(timeout=COMPILING_MS)
    page.get_by_role("link", name="Publish").first.press("Enter")
    press(page, "button", "Publish")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Version 1")

    plan = Plan.objects.published().get()
    assert list(plan.unplanned.values_list("booking__reference", "cause")) == [("5", "address")]
    for reference, shown in (("1", "Weverskade 14 d 1, 3511ZA Utrecht"), ("4", "Approximate position")):
        route = plan.routes.filter(stops__booking__reference=reference).first()
        firm = browser.open(f"/manifests/{route.pk}/", user=route.subcontractor.code)
        expect(firm.locator(".manifest")).to_contain_text(shown)

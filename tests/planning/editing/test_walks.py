import json
import re

from django.urls import reverse
from playwright.sync_api import expect

from planning.models import Booking, Closure
from planning.services.editing.drafts import newest_of
from routing.roads.store import open_map
from tests.factories import AWKWARD, DAY, UTRECHT, ZWOLLE


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.focus()
    page.keyboard.press("Enter")


def test_a_late_booking_goes_from_the_planners_form_to_the_firms_changed_manifest(browser, quiet_day):
    firm = quiet_day.routes.get(code="R0001").subcontractor.code
    office = browser.open(reverse("firm-day", args=[DAY]), user=firm, width=390)
    expect(office.get_by_text("Version 1")).to_be_visible()

    page = browser.open(reverse("booking-add"), user="planner")
    typed = {"reference": "late", "date": str(DAY), "time": "11:30", "passenger": AWKWARD}
    typed |= {"from_postcode": ZWOLLE.postcode, "from_place": "Zwolle", "to_postcode": "3511ED", "to_place": "Utrecht"}
    for name, value in typed.items():
        page.fill(f"[name={name}]", value)
    page.keyboard.press("Enter")
    expect(page.get_by_text("Booked late", exact=True)).to_be_visible()
    expect(page.locator(".choice-what b")).to_have_text(["Route R0001", "A route of its own"])
    browser.check_accessibility(page)
    press(page, "Take")
    expect(page.locator("#panel")).to_contain_text(AWKWARD)
    press(page, "Publish", "link")
    press(page, "Publish")
    expect(page.get_by_text("The plan is published")).to_be_visible()

    expect(office.locator(".firm-latest")).to_contain_text("New ride late, picked up at 11:")  # without a reload
    office.wait_for_selector("#map[data-ready]")
    browser.check_accessibility(office)
    office.locator(".firm-latest").get_by_role("link", name="R0001").click()
    office.get_by_role("link", name="Manifest").click()
    expect(office.locator(".manifest")).to_contain_text(AWKWARD)


def test_a_ride_is_moved_against_the_rules_by_mouse_or_keyboard_only_with_a_reason(browser, quiet_day):
    page, back = browser.open(quiet_day.get_absolute_url(), user="planner"), Booking.objects.get(reference="back")
    page.locator(f'.ride[data-booking="{back.pk}"]').drag_to(page.locator('[data-route-code="R0001"]'), steps=4)
    dialog = page.locator("#preview")
    expect(dialog).to_contain_text(re.compile(r"R0001: .* [\d.]+ min too l"))
    browser.check_accessibility(page)
    assert newest_of(quiet_day) == quiet_day
    dialog.get_by_label("Reason for overruling").fill(AWKWARD)
    page.keyboard.press("Enter")
    expect(page.locator("#panel")).to_contain_text(f"Overruled: {AWKWARD}")
    page.keyboard.press("Control+z")
    expect(page.get_by_text("Undid: Moved back from R0002 to R0001")).to_be_visible()

    page.wait_for_selector("#review[data-ready]")
    press(page, "R0002")
    press(page, "Move back", "link")
    page.get_by_label("Or to route").fill("1")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Overrule and apply")).to_be_visible()


def test_a_road_that_is_closed_on_the_map_leads_to_the_repair_of_its_routes(browser, quiet_day):
    page = browser.open(reverse("closures"), user="planner")
    (shape,) = open_map().shapes([UTRECHT.point, ZWOLLE.point])
    page.wait_for_selector("#map[data-ready]")
    centre = json.dumps(shape[len(shape) // 2])
    page.locator("#map").evaluate(f"map => {{ map.valysMap.leaflet.setView({centre}, 12, {{animate: false}}) }}")
    page.locator("#map").click()
    expect(page.locator("#picked li")).to_have_count(1)
    browser.check_accessibility(page)
    press(page, "Save")
    press(page, "Repair Tue 9 Mar", "link")
    press(page, "Apply")
    expect(page.get_by_text("Last edit: Repaired")).to_be_visible()
    assert Closure.objects.get().kmh is None
    for name in ("day-history", "day-versions"):
        page.goto(reverse(name, args=[DAY]))
        browser.check_accessibility(page)

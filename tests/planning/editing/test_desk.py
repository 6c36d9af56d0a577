"""A planner's daily work, in a browser."""

import re

from django.urls import reverse
from playwright.sync_api import expect

from planning.models import Plan
from planning.services.plans import answers
from planning.services.plans.storage import copy_as_draft
from tests.days import apply, booking
from tests.factories import make_booking, make_plan, make_user

IN_VIEW = """(elements) => elements.filter((element) => {
  const { x, y, width, height } = element.getBoundingClientRect();
  return [y + 2, y + height - 2].every((top) => element.contains(document.elementFromPoint(x + width / 2, top)));
}).length"""


def test_a_draft_with_notices_shows_sixteen_routes_its_findings_and_the_map_on_a_small_screen(browser, clock):
    draft = copy_as_draft(make_plan(routes=30))
    page = browser.open(draft.get_absolute_url(), user="planner", width=1366, height=768)
    page.wait_for_selector("#review[data-ready]")
    page.get_by_role("button", name="R0001").first.click()
    page.get_by_role("button", name="Pin").click()
    expect(page.get_by_text("Last edit:")).to_be_visible()
    page.wait_for_load_state()
    page.wait_for_selector("#review[data-ready]")
    expect(page.locator(".findings li").first).to_be_visible()
    page.wait_for_function(f"() => ({IN_VIEW})([...document.querySelectorAll('.timeline [data-route]')]) >= 16")
    assert page.locator(".findings li, #map").evaluate_all(IN_VIEW) == 2
    assert page.evaluate("document.documentElement.scrollHeight") == 768


def test_a_rejection_and_a_late_booking_appear_without_a_reload(browser, quiet_day):
    review = browser.open(quiet_day.get_absolute_url(), user="planner")
    home = browser.open("/", user="planner")
    answers.reject(quiet_day.routes.get(code="R0001"), make_user("S01"), "No driver")
    make_booking("late")
    expect(review.locator(".chip", has_text="Rejected")).to_be_visible()
    expect(review.locator(".timeline").get_by_role("img", name="Rejected")).to_be_visible()
    expect(home.locator("#ahead")).to_contain_text("Unplanned: 1")


def test_an_absent_subcontractor_is_emptied_and_published_from_the_home_page(browser, quiet_day):
    page = browser.open("/", user="planner")
    page.get_by_label("A subcontractor that cannot drive").select_option("S01")  # two clicks
    page.get_by_role("button", name="Take out for the day").click()
    page.get_by_role("button", name="Apply and publish").click()
    expect(page.get_by_text("The plan is published")).to_be_visible()
    assert not Plan.objects.published().get().routes.filter(subcontractor__code="S01").exists()


def test_a_dragged_ride_can_be_dropped_on_the_best_place_that_is_listed_for_it(browser, round_trip):
    draft = apply(round_trip, "move", booking("home"))
    page = browser.open(draft.get_absolute_url(), user="planner")
    page.locator(f'.ride[data-booking="{booking("home").pk}"]').hover()
    page.mouse.down()
    page.mouse.move(300, 500, steps=3)
    expect(page.locator(".fits li b").first).to_have_text("R0001")
    page.locator(".fits li").first.hover()
    expect(page.locator(".fits .drop-target")).to_be_visible()
    page.mouse.up()
    expect(page.locator("#preview")).to_contain_text(re.compile("R0002\\s+No longer needed"))


def test_back_shows_a_rides_places_as_they_are_now(browser, round_trip):
    page = browser.open(reverse("plan-ride", args=[round_trip.pk, booking("home").pk]), user="planner")
    page.get_by_role("button", name="Take").first.click()
    expect(page.locator("#panel")).to_contain_text("Passenger home")
    page.go_back()
    expect(page.locator(".choice-what b").first).to_have_text("Route R0001")

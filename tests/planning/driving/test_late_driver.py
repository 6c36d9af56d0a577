"""From a driver's taps, by way of the planner, to both drivers and the manager."""

import datetime as dt

from django.urls import reverse
from playwright.sync_api import expect

from planning.models import Event
from planning.services.delivery.driver_links import make_link
from tests.days import route_of
from tests.factories import DAY, UTRECHT, ZWOLLE, engine_booking, make_user

SYNC = 'document.dispatchEvent(new Event("visibilitychange"))'  # or the page would ask half a minute later


def test_a_driver_who_is_25_minutes_late_has_the_next_pickup_moved_and_is_counted_as_late(browser, plan_of, clock):
    def phone_of(route):
        link = make_link(route, make_user(route.subcontractor.code))
        return browser.open(f"/drive/{link.token}/", width=375, height=667)

    def tap(name):
        driver.locator("#next").get_by_role("button", name=name).click()

    home = engine_booking("home", time=dt.time(11), origin=ZWOLLE, destination=UTRECHT)
    plan = plan_of([engine_booking("out", solo=True), home, engine_booking("other", solo=True)])
    route = route_of(plan, "home")
    clock.now = route.stops.get(position=1).time + dt.timedelta(minutes=25)
    planner, driver = browser.open(reverse("today"), user="planner"), phone_of(route)
    other_driver = phone_of(plan.routes.exclude(pk=route.pk).get())
    expect(other_driver.locator("body")).not_to_contain_text("Passenger home")
    expect(planner.get_by_text("No driver has reported yet")).to_be_visible()

    tap("Left the base")
    driver.context.set_offline(True)
    tap("Arrived")
    tap("Aboard")
    expect(driver.locator("#unsent")).to_be_visible()
    assert not Event.objects.filter(kind="pickup").exists()
    driver.context.set_offline(False)
    expect(driver.locator("#unsent")).to_be_hidden()

    planner.locator("#late li", has_text="Passenger home").get_by_role("link", name="Move").click()
    planner.get_by_role("link", name="Details").first.click()
    planner.get_by_role("button", name="Apply and publish").click()
    expect(planner.get_by_text("The plan is published")).to_be_visible()

    for phone in (driver, other_driver):
        phone.evaluate(SYNC)
    expect(driver.locator("#changes")).to_contain_text("is no longer in this route")
    expect(other_driver.locator("#changes")).to_contain_text("home")
    expect(other_driver.locator("#later")).to_contain_text("Passenger home")

    manager = browser.open(f"{reverse('report-punctuality')}?first={DAY}&last={DAY}", user="manager")
    expect(manager.locator(".stat", has_text="On time").first.locator(".stat-value")).to_have_text("0.0%")
    browser.problems[:] = [problem for problem in browser.problems if "ERR_INTERNET_DISCONNECTED" not in problem]

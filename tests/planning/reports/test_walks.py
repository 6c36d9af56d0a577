"""A subcontractor's and a manager's day in a real browser, by keyboard."""

import re

from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from planning.models import Route
from planning.services.reports.periods import ONE_DAY
from tests.factories import AWKWARD, DAY, make_plan

A4_POINTS = (595, 842)


def press(page, role, name):
    page.get_by_role(role, name=name, exact=isinstance(name, str)).first.press("Enter")


def check(browser, page):
    page.wait_for_load_state()
    expect(page.locator("[data-map]:not([data-ready])")).to_have_count(0)
    browser.check_accessibility(page)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_subcontractor_answers_and_prints_on_a_phone(browser):
    make_plan(routes=6, passenger=AWKWARD)
    page = browser.open(user="S01", width=390, height=844)
    page.wait_for_selector("[data-map][data-ready]")
    expect(page.locator(".route-list li")).to_have_count(3)
    check(browser, page)

    press(page, "link", re.compile("R0003"))
    page.wait_for_selector("[data-map][data-ready]")
    page.locator(".map .pin-dropoff").last.dispatch_event("mouseover")
    expect(page.locator(".leaflet-tooltip")).to_contain_text(AWKWARD)
    press(page, "button", "Reject")
    page.get_by_label("Why can you not drive it?").fill(AWKWARD)
    press(page, "button", "Send the rejection")
    expect(page.get_by_text("You rejected this route")).to_contain_text(AWKWARD)
    check(browser, page)

    press(page, "link", "Tuesday 9 March 2027")
    press(page, "link", re.compile("R0001"))
    page.get_by_label("Driver", exact=True).fill("Driver 7")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("are saved")
    press(page, "link", "Tuesday 9 March 2027")
    press(page, "button", "Accept R0001")
    press(page, "button", "Accept 1 open route")
    expect(page.get_by_role("alert")).to_have_text("1 route is accepted.")
    answers = Route.objects.filter(subcontractor__code="S01").order_by("code").values_list("acceptance", flat=True)
    assert list(answers) == ["accepted", "rejected", "accepted"]

    press(page, "button", "Download")
    with page.expect_download() as download:
        press(page, "link", "SUTI 2000")
    assert download.value.suggested_filename == "routes_S01_2027-03-09.xml"

    press(page, "link", "Manifests")
    expect(page.locator(".manifest").first).to_contain_text("Driver 7")
    check(browser, page)
    page.evaluate("() => { window.print = () => { window.printed = true } }")
    press(page, "button", "Print")
    assert page.evaluate("window.printed")
    sheets = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", page.pdf(prefer_css_page_size=True))
    assert [(round(float(width)), round(float(height))) for width, height in sheets] == [A4_POINTS] * 2

    for address, figure in (("/my/share/", "50.00%"), ("/my/statements/", "400.00")):
        page.goto(address)
        expect(page.locator(".stat-value").first).to_contain_text(figure)
        check(browser, page)


def test_a_manager_reads_and_exports_a_report(browser, add_baselines):
    for days in (0, 1, 10):
        add_baselines(make_plan(DAY - days * ONE_DAY))
    page = browser.open(user="manager")
    expect(page.locator(".stat", has_text="Distance saved")).to_contain_text("1,140")
    press(page, "link", "7 days")
    expect(page.locator(".stat", has_text="Distance saved")).to_contain_text("760")
    page.locator("summary", has_text="Combination ratio").press("Enter")
    expect(page.locator("details[open] tbody tr").last).to_have_text("Tue 9 Mar 20270.950.630.47")
    check(browser, page)

    with page.expect_download() as download:
        press(page, "link", "Export to Excel")
    with download.value.path().open("rb") as file:
        assert ["Km saved", 760, 1520] in CalamineWorkbook.from_filelike(file).get_sheet_by_name("Savings").to_python()

    press(page, "link", "Fairness and fees")
    expect(page.locator(".stat", has_text="inside their band")).to_contain_text("2 of 2")
    check(browser, page)
    press(page, "link", re.compile("1,200.00"))
    expect(page.locator("tbody tr")).to_have_count(6)

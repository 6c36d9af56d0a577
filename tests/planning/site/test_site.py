from django.template.loader import get_template
from playwright.sync_api import expect

from tests.factories import PASSWORD, make_user


def test_pages_allow_no_inline_script_or_style(client):
    policy = client.get("/accounts/login/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy


def test_the_language_can_be_switched_before_logging_in(browser):
    page = browser.open("/")
    browser.check_accessibility(page)
    page.get_by_role("button", name="NL").click()
    page.get_by_label("Gebruikersnaam").fill(make_user("planner").username)
    page.get_by_label("Wachtwoord").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="Boekingen").first).to_be_visible()


def test_every_template_compiles(settings):
    """Some are shown only in a case that no other test reaches."""
    (folder,) = settings.TEMPLATES[0]["DIRS"]
    assert all(get_template(str(path.relative_to(folder))) for path in folder.rglob("*.*"))

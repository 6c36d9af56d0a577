from playwright.sync_api import expect


def test_pages_allow_no_inline_script_or_style(client):
    policy = client.get("/accounts/login/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy


def test_the_language_can_be_switched_before_logging_in(browser):
    page = browser.open("/")
    browser.check_accessibility(page)
    page.get_by_role("button", name="NL").click()
    expect(page.get_by_label("Gebruikersnaam")).to_be_visible()

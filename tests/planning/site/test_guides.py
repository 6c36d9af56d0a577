import re

import pytest


@pytest.mark.parametrize("language", ["en", "nl"])
@pytest.mark.parametrize("user", ["planner", "manager", "S01"])
def test_each_role_reads_its_guide_in_its_language_and_every_link_works(client_of, user, language):
    client = client_of(user)
    page = client.get("/guide/", follow=True, headers={"Accept-Language": language})
    guide = page.text.partition(f'guide" lang="{language}">')[2].partition("</article>")[0]
    targets = set(re.findall(r'(?:href|src)="\.\./([^"#]+)', guide))
    assert targets and {client.get(f"/guide/{target}").status_code for target in targets} == {200}


def test_a_page_that_the_manual_lacks_is_not_found(planner):
    assert planner.get("/guide/nothing/").status_code == 404


def test_a_page_without_a_translation_says_so(planner):
    assert "alleen in het Engels" in planner.get("/guide/rules/", headers={"Accept-Language": "nl"}).text

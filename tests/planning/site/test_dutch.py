"""The Dutch catalogue against the source. `manage.py translations` brings it up to date."""

import re
from gettext import GNUTranslations
from io import BytesIO

import pytest
from django.utils import translation

from planning import catalogue
from planning.catalogue import forms
from planning.messages import translate
from routing.errors import Message

DUTCH = {"Accept-Language": "nl"}
PLACEHOLDER_OR_TAG = re.compile(r"%(?:\(\w+\))?[\d.]*[sdf%]|\{[^{}]*\}|</?\w+[^<>]*>")


@pytest.fixture(scope="module")
def current():
    return catalogue.current_catalogue()


def texts_in(compiled):
    return {key: text for key, text in GNUTranslations(BytesIO(compiled))._catalog.items() if key}


def test_every_marked_text_has_a_translation(current):
    folders = {path.split("/")[0] for entry in current for path, _line in entry.locations}
    assert folders >= {"routing", "planning", "templates"}
    assert catalogue.untranslated(current) == []


def test_translations_keep_their_placeholders_and_tags(current):
    differing = [
        (english, dutch)
        for entry in current
        if entry.id
        for english, dutch in zip(forms(entry.id), forms(entry.string), strict=False)
        if dutch and sorted(PLACEHOLDER_OR_TAG.findall(english)) != sorted(PLACEHOLDER_OR_TAG.findall(dutch))
    ]
    assert differing == []


def test_the_compiled_catalogue_is_not_stale():
    assert texts_in(catalogue.MO_FILE.read_bytes()) == texts_in(catalogue.compiled(catalogue.stored_catalogue()))


def test_a_message_of_the_engine_is_translated_with_the_message_inside_it():
    fault = Message("the shift is {minutes} min too long", minutes=7.5)
    with translation.override("nl"):
        shown = translate(Message("Route {route} must stay, but {fault}.", route="R0001", fault=fault))
    assert shown == "Route R0001 moet blijven, maar de dienst is 7,5 min te lang."


def test_a_browser_that_asks_for_dutch_gets_it(planner):
    page = planner.get("/bookings/", headers={"Accept-Language": "nl-NL,nl;q=0.9"}).text
    assert "Nog geen boekingen" in page
    assert "No bookings yet" not in page


def test_a_dutch_page_names_vehicle_types_and_months_as_dutch_does(published_plan, client_of):
    page = client_of("S01").get(f"/my/routes/{published_plan.service_day}/", headers=DUTCH).text
    assert "· auto ·" in page and "9 mrt" in page
    assert "· car ·" not in page and "Mrt" not in page


def test_a_dutch_sentence_names_the_weekend_in_lower_case(planner):
    assert "Wijzigingen voor zaterdag 13" in planner.get("/days/2027-03-13/history/", headers=DUTCH).text

import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routing.files.moments import parse_date, parse_time
from routing.files.values import BadValue

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=200)
DUTCH_MONTHS = ["jan", "feb", "mrt", "apr", "mei", "jun", "jul", "aug", "sep", "okt", "nov", "dec"]


@SEEDED
@given(st.dates(dt.date(2000, 1, 1), dt.date(2099, 12, 31)))
def test_every_spelling_of_a_date_gives_that_date(date):
    patterns = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d-%m-%Y", "%d.%m.%y", "%d %B %Y", "%d-%b-%y", "%A, %B %d, %Y"]
    spellings = [date.strftime(pattern) for pattern in [*patterns, "%Y-%m-%dT00:00:00", "%d-%m-%Y 0:00"]]
    spellings += [f"{date.day}/{date.month}/{date:%y}", f"{date.day} {DUTCH_MONTHS[date.month - 1]}. {date.year}"]
    spellings.append(str((date - dt.date(1899, 12, 30)).days))
    assert {parse_date(text) for text in spellings} == {date}


@SEEDED
@given(st.integers(0, 23), st.integers(0, 59))
def test_every_spelling_of_a_time_gives_that_time(hour, minute):
    time = dt.time(hour, minute)
    spellings = [time.strftime(pattern) for pattern in ("%H:%M", "%H:%M:%S", "%H%M", "%I:%M %p", "%H.%M uur", "%H:%Mu")]
    spellings += [f"{hour}{sign}{minute:02}" for sign in ":.uh"] + [f"{(60 * hour + minute) / 1440:.8f}"]
    assert {parse_time(text) for text in spellings} == {time}


@SEEDED
@given(st.text("0123456789-/.:, aptmuz+²٣", max_size=14))
def test_any_text_gives_a_value_or_a_message(text):
    for parse, kind in ((parse_date, dt.date), (parse_time, dt.time)):
        try:
            assert isinstance(parse(text), kind)
        except BadValue as bad:
            assert text in bad.cause


@pytest.mark.parametrize("text", ["3 april", "03/13/2027", "ma 3-4-2027", "3-4-1927", "2027-04-02T22:00:00Z", "12"])
def test_a_date_in_doubt_is_refused(text):
    with pytest.raises(BadValue):
        parse_date(text)


@pytest.mark.parametrize("text", ["9", "9.5", "24:00", "9:60", "13:00 pm", "09:00+02:00", "9:00-9:30"])
def test_a_time_in_doubt_is_refused(text):
    with pytest.raises(BadValue):
        parse_time(text)

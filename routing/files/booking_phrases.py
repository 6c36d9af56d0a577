"""Headers that are a phrase, such as the questions of an online form."""

import re
from collections.abc import Sequence

from routing.files.columns import Match, header_words

FEWEST_WORDS = 3
OF_SOMETHING_ELSE = re.compile(
    r"terug|retour|return|\bback\b|geboo?r|birth|begeleid|extra|excl|naast|behalve|besides|contact|factuur|mail"
    r"|aanvraag|aangemaakt|geboekt|vroegst|laatst|verwacht|werkelijk|vorige|\bniet\b"
)
AT_WHAT_TIME = r"hoe laat|\btijd|what time"
WHERE = r"adres|address|\bwaar|\bwhere"
LEAVING = r"opgehaald|ophaal|ophalen|halen we|vertrek|vandaan|picked up|pick ?up"
PHRASES = {  # a phrase must have each of the patterns
    "date": [
        r"welke (datum|dag)|datum (van|waarop)|(what|which) (date|day)|date of",
        r"rei[sz]|\brit|vervoer|taxi|travel|trip",
    ],
    "pickup_time": [AT_WHAT_TIME, LEAVING],
    "arrive_by": [AT_WHAT_TIME, r"aankom|aanwezig|afspraak|\ber\b.*\bzijn|arrive"],
    "from_address": [WHERE, LEAVING],
    "to_address": [WHERE, r"bestemming|naartoe|heen\b|gebracht|afgezet|destination"],
    "persons": [r"met hoeveel (personen|mensen|reizigers)|how many (people|persons|passengers)"],
    "aid": [r"hulpmiddel|mobility aid", r"\b(neemt|gebruikt|welke?|heeft|which|use)\b"],
    "passenger": [r"^(wat is|what is) (uw|je|your) (naam|name)$"],
    "phone": [r"^((wat is|what is) (uw|je|your) )?(telefoon|phone)"],
}


def read_phrases(headers: Sequence[str], matches: Sequence[Match]) -> list[Match]:
    """Only for a column that no plain header names, and only where one phrase alone speaks of it."""
    named = {match.key for match in matches if match.sure}
    meant = ["" if match.key else _key_of(header) for header, match in zip(headers, matches, strict=True)]
    is_a_form = sum(header.endswith("?") for header in headers) > 1  # whose own "Start time" is not the ride's
    named |= set() if is_a_form else {match.key for match in matches}
    return [
        Match(key, sure=True) if key and key not in named and meant.count(key) == 1 else match
        for key, match in zip(meant, matches, strict=True)
    ]


def _key_of(header: str) -> str:
    said = header_words(header)
    phrase = " ".join(said)
    if len(said) < FEWEST_WORDS or OF_SOMETHING_ELSE.search(phrase):
        return ""
    keys = [key for key, patterns in PHRASES.items() if all(re.search(pattern, phrase) for pattern in patterns)]
    return keys[0] if len(keys) == 1 else ""

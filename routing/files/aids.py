"""Aids, in the words that passengers, Valys and booking desks have for them."""

import re
from collections.abc import Iterable
from functools import lru_cache

from routing.errors import Message
from routing.files.columns import names
from routing.files.text import words
from routing.files.values import BadValue, quoted
from routing.model.booking import Aid

CYCLE, GUIDE_DOG = "cycle", "guide_dog"  # a cycle takes what a scooter takes: a wheelchair place and a seat
NOUNS = {
    Aid.NONE: "(wandel|loop|blinden|taste?|teleskoop)?stok(ken)?|(elleboog)?kruk(ken)?|(walking)?stick|cane|crutch(es)?"
    "|lopend|loopt|ambulant|mobiel|zelfstandig|walking",
    Aid.ROLLATOR: "rollators?|roll|walker|looprek(je)?|walkingframe",
    Aid.WHEELCHAIR: "rolst|rolstoel(en|gebruiker|gebonden|vervoer|plaats|plek|bus)?|(wheel|power)chairs?(user)?",
    Aid.SCOOTER: "scoot(er|m|mobiel|mobile)?",
    CYCLE: "handbike|handcycle|driewiel(fiets|er)|(duo|rolstoel|lig)?fiets|tandem|tricycle|bicycle|cycle|bike",
    GUIDE_DOG: "(hulp|assistentie|(blinden)?geleide|signaal|blinden)?hond|(guide|assistance|service)?dog",
}
FOLDS = "(op|in)?(vouw|klap)(ba(ar|re)|b)?|opv|fold(ing|able)"
RIGID = f"(niet|non|not|on)({FOLDS})|vaste?|rigid|starre?"
OTHER_ADJECTIVES = (
    "ele[ck]tr(ische?|ic|o)?|elek|el|e|power(ed)?|hand(bewogen|matige?)?|manu(eel|ele|al)|duw|sport|transport|kantel"
    "|mobility|eigen|own|standaard|standard|gewone|normale?|grote?|groot|kleine?|brede|breed|zware|zwaar|lichte?"
    "|aangepaste?|extra|xl|een|a|ja|yes|mee|zittend|in|blijft|zitten|zelf|zelfstandig|eig"
)
ADJECTIVES = f"(?:{RIGID}|{FOLDS}|{OTHER_ADJECTIVES})*"
ONE_AID = {kind: re.compile(f"{ADJECTIVES}(?:{nouns}){ADJECTIVES}") for kind, nouns in NOUNS.items()}
ONLY_ADJECTIVES = re.compile(ADJECTIVES)
NOTHING = frozenset(names("none no 0 na geen nee n neen nvt niet niets geenhulpmiddel geenhulpmiddelen zonder false"))
BETWEEN_AIDS = re.compile(r"[,;+&/|\n]|\b(?:en|met|and|with)\b", re.IGNORECASE)
LONGEST_AID = 50  # letters; it keeps the patterns quick
TAKE_A_PLACE = (CYCLE, Aid.SCOOTER, Aid.WHEELCHAIR)
LARGEST_FIRST = (Aid.SCOOTER, Aid.WHEELCHAIR, Aid.FOLDING_WHEELCHAIR, Aid.ROLLATOR)


@lru_cache(maxsize=1024)
def parse_aids(text: str) -> frozenset[str]:
    """Every word must be known, since an unknown one may be what matters."""
    if "".join(words(text)) in NOTHING or text in ("-", "–", "/"):
        return frozenset()
    pieces: list[str] = []
    for piece in filter(None, ("".join(words(piece)) for piece in BETWEEN_AIDS.split(text))):
        if pieces and len(piece) <= LONGEST_AID and ONLY_ADJECTIVES.fullmatch(piece):  # "rolstoel, opvouwbaar"
            pieces[-1] += piece
        elif piece not in ("ja", "yes"):
            pieces.append(piece)
    kinds = [kind_of_aid(piece) for piece in pieces if not _is_denied(piece)]
    if not pieces or "" in kinds:
        raise BadValue(Message("{value} is not an aid; use one of {aids}", value=quoted(text), aids=", ".join(Aid)))
    return frozenset(kinds)


def kind_of_aid(squeezed: str) -> str:
    if len(squeezed) > LONGEST_AID:
        return ""
    kind = next((kind for kind, pattern in ONE_AID.items() if pattern.fullmatch(squeezed)), "")
    stays_seated = re.search(f"{RIGID}|zittend|zitten", squeezed)
    return (
        Aid.FOLDING_WHEELCHAIR if kind == Aid.WHEELCHAIR and re.search(FOLDS, squeezed) and not stays_seated else kind
    )


def largest_aid(kinds: Iterable[str]) -> Aid:
    as_planned = {Aid.SCOOTER if kind == CYCLE else kind for kind in kinds}
    return next((aid for aid in LARGEST_FIRST if aid in as_planned), Aid.NONE)


def _is_denied(piece: str) -> bool:
    return piece in NOTHING or (piece.startswith("geen") and bool(kind_of_aid(piece.removeprefix("geen"))))

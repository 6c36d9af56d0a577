"""Aids, in the words that passengers, Valys and booking desks have for them."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from routing.errors import Message
from routing.files.cells import Line
from routing.files.columns import names
from routing.files.text import squeeze, words
from routing.files.values import BadValue, quoted
from routing.model.booking import Aid

CYCLE, GUIDE_DOG = "cycle", "guide_dog"  # a cycle takes what a scooter takes: a wheelchair place and a seat
NOUNS = {
    Aid.NONE: "(wandel|loop|blinden|taste?|teleskoop)?stok(ken)?|(elleboog)?kruk(ken)?|(walking)?stick|cane|crutch(es)?"
    "|lopend|loper|loopt|ambulant|mobiel|zelfstandig|walking",
    Aid.ROLLATOR: "rollators?|roll|walker|looprek(je)?|walkingframe",
    Aid.WHEELCHAIR: "rolst|rolstoel(en|ers?|gebruikers?|gebonden|vervoer|plaats(en)?|plek(ken)?|bus|taxi)?"
    "|(wheel|power)chairs?(users?)?",
    Aid.SCOOTER: "scoot(ers?|m|mobiel(en|s)?|mobile)?",
    CYCLE: "handbike|handcycle|driewiel(fiets|er)|(duo|rolstoel|lig)?fiets|tandem|tricycle|bicycle|cycle|bike",
    GUIDE_DOG: "(hulp|assistentie|(blinden)?geleide|signaal|blinden)?hond(en)?|(guide|assistance|service)?dogs?"
    "|(service|assistance)animal",
    "front_seat": "voorin(zitgarantie)?|frontseat",  # these two are no aids, but are listed among them
    "solo": "solo(vervoer|rit)?|individueel(vervoer)?",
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
LONGEST_LEGEND = 500
TAKE_A_PLACE = (CYCLE, Aid.SCOOTER, Aid.WHEELCHAIR)
LARGEST_FIRST = (Aid.SCOOTER, Aid.WHEELCHAIR, Aid.FOLDING_WHEELCHAIR, Aid.ROLLATOR)
CODES = {  # no standard fixes these. Where one may be a wheelchair, as ROL may, it is read as one
    Aid.NONE: "lop amb zit zittend zittendvervoer taxi taxivervoer auto personenauto regulier standaard normaal gewoon",
    Aid.ROLLATOR: "rlt rltr rll rolla rollat",
    Aid.FOLDING_WHEELCHAIR: "vrs ors orol opvrs",
    Aid.WHEELCHAIR: "rol rs rst rols rolsto ers erol elr elrol hrs hrol hbr wc wch wchc",
    Aid.SCOOTER: "sc scm sco sm scmb",
    GUIDE_DOG: "hh bgh",
}
BY_CODE = {code: kind for kind, codes in CODES.items() for code in codes.split()}
IN_A_LEGEND = re.compile(r"\b(\w{1,5}) ?[=:] ?([^\W\d][^,;=:|/)\n]*?)(?=\s*(?:[,;|/)\n]|$)|\s+\w{1,5} ?[=:])")
WHEELCHAIRS = {Aid.WHEELCHAIR, Aid.FOLDING_WHEELCHAIR}
MAY_STAY_SEATED = re.compile(
    r"\b(geen|niet|nee|zonder|non?|not|cannot|cant|without|on\w+baar)\b|zit|blijf|stay|seated|vast|ele[ck]"
)
NEEDS_NONE = re.compile(r"(nee )?(ik )?(\w+ )?(geen( hulpmiddel\w*)?( nodig| mee)?|loop zelf\w*)|niet van toepassing")
CANNOT_BE_PLANNED = re.compile(
    r"brancard|stretcher|liggend|\b([2-9]x?|x[2-9]|twee|two|rolstoelen|wheelchairs)\b(?! ?(pers|beg))"
)


class Aids(NamedTuple):
    kinds: frozenset[str]
    is_certain: bool = True  # every word was known


def aids_in(text: str, legend: Mapping[str, str] | None = None) -> Aids:
    """Also from a code or a sentence. Of the things that these may mean, it takes what needs the most room."""
    text, legend = re.sub(r"^\w\w? ?[-=:] (?=[^\W\d]{4})", "", text), legend or {}  # "2 - Rolstoel"
    try:
        return Aids(parse_aids(legend.get(squeeze(text), text)))
    except BadValue:
        said = words(text)
        coded = {
            kind_of_aid(squeeze(legend.get(word, ""))) or BY_CODE.get(word, "")
            for word in said
            if word in BY_CODE or not (word in ("vervoer", "rit") or ONLY_ADJECTIVES.fullmatch(word[:LONGEST_AID]))
        }
        if coded and "" not in coded:
            return Aids(frozenset(coded), is_certain=False)
        named = _named_in(said)
        if not named and NEEDS_NONE.fullmatch(" ".join(said)):
            return Aids(frozenset())
        if not named or CANNOT_BE_PLANNED.search(" ".join(said)):
            raise
        return Aids(frozenset(named | coded.intersection(TAKE_A_PLACE)), is_certain=False)


def _named_in(said: list[str]) -> set[str]:
    """A wheelchair is a folding one only if nothing hints that its user stays in it."""
    named = {kind_of_aid(word) for word in (*said, *map("".join, pairwise(said)))} - {"", Aid.NONE}
    if not named.isdisjoint(WHEELCHAIRS):
        folds = re.search(FOLDS, "".join(said)) and not MAY_STAY_SEATED.search(" ".join(said))
        return named - WHEELCHAIRS | {Aid.FOLDING_WHEELCHAIR if folds else Aid.WHEELCHAIR}
    return named


def legend_in(lines: Iterable[Line]) -> dict[str, str]:
    """The codes that a file explains itself, as in "R = rollator"."""
    filled = ([cell for cell in line.cells if cell] for line in lines)
    texts = ("=".join(cells) if len(cells) == 2 and len(cells[0]) <= 5 else "\n".join(cells) for cells in filled)
    pairs = (pair for text in texts for pair in IN_A_LEGEND.findall(text[:LONGEST_LEGEND]))
    return {
        squeeze(code): meaning
        for code, meaning in pairs
        if kind_of_aid(squeeze(meaning)) or squeeze(meaning) in NOTHING
    }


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

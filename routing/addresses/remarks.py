"""Tells what is written beside an address, such as "(achterom)" or "bel 2x", from the address itself."""

import re

from routing.files.text import words

REMARK_WORDS = {
    *("bel", "bellen", "aanbellen", "kloppen", "intercom", "code", "tel", "wacht", "wachten", "ophalen", "afzetten"),
    *("achterom", "achterdeur", "voordeur", "zijdeur", "deur", "ingang", "hoofdingang", "zijingang", "achteringang"),
    *("receptie", "balie", "hal", "lift", "poli", "polikliniek", "afdeling", "afd", "kamer", "kmr", "spoor"),
    *("graag", "svp", "aub", "let", "via", "bij", "naast", "nabij", "tegenover"),
}
# These may point to another house, or to one far from the plain number, so they are never passed over.
ADDITION_WORDS = {
    *("bis", "rood", "zwart", "huis", "boven", "beneden", "begane", "grond", "hoog", "etage", "verdieping", "verd"),
    *("iii", "chalet", "huisje", "bungalow", "kavel", "nummer", "toevoeging"),
    *("noord", "oost", "zuid", "west", "noordzijde", "oostzijde", "zuidzijde", "westzijde"),
}
LONGEST_ADDITION = 4  # in the register
WORD = re.compile(r"(?P<apart>[,(\[] ?)?(?P<word>\d ?(x|keer) (aan)?bel\w*|\b[^\W\d_]{3,}\b|t/o)", re.IGNORECASE)
NEARNESS = re.compile(
    r"\b(t/o|t\.o\.(v\.?)?|t\.h\.v\.?|thv|ter hoogte van|tegenover|nabij|naast|p/a|per adres)(?!\w)", re.IGNORECASE
)
LAST_PART = re.compile(r"(?P<before>.*?\S)(?P<remark>,? ?\([^()]*\)|(, | - )[^,()]*)")


def remark_start(after_number: str) -> int:
    """Where the house letter and addition end, in the text that follows a house number."""
    for found in WORD.finditer(after_number):
        word = found["word"].casefold()
        is_no_addition = found["apart"] or len(word) > LONGEST_ADDITION or word in REMARK_WORDS or word == "t/o"
        if is_no_addition and word not in ADDITION_WORDS:
            return found.start()
    return len(after_number)


def is_plainly_a_remark(text: str) -> bool:
    """For where any other word might be a town, a region or a street."""
    return not REMARK_WORDS.isdisjoint(words(text)) or bool(NEARNESS.search(text))


def cut_last_part(cell: str) -> tuple[str, str]:
    """The cell without what stands last in brackets or after a comma, and that part with its punctuation."""
    parts = LAST_PART.fullmatch(cell)
    return (parts["before"], parts["remark"]) if parts else (cell, "")

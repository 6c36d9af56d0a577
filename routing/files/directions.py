"""Out and back, in a list that gives both rides the same two addresses."""

import re

from routing.errors import Message
from routing.files.text import words
from routing.files.values import BadValue, quoted

OUT = frozenset({"h", "heen", "heenrit", "heenreis", "heenweg", "alleen heen", "out", "outward", "outbound"})
BACK = frozenset(
    {"t", "terug", "terugrit", "terugreis", "terugweg", "alleen terug", "naar huis", "retour", "retourrit"}
    | {"back", "return", "inbound"}
)
SPEAKS_OF_GOING_BACK = re.compile(r"^(?!.*(heen|\d)).*(\bterug|naar huis|thuisbreng|inbound|retourrit)|^(t|brengen)$")


def parse_goes_back(text: str) -> bool:
    said = " ".join(words(text))
    if said not in OUT | BACK:
        raise BadValue(Message("{value} does not say whether the ride goes out or back", value=quoted(text)))
    return said in BACK

"""Which columns tell who travels and with what, where their headers are no names that are known."""

import re
from collections.abc import Sequence

from routing.files.aids import BY_CODE, aids_in, legend_in
from routing.files.cells import Line
from routing.files.inference.clues import Clues
from routing.files.inference.contents import Contents
from routing.files.inference.senses import Sense
from routing.files.text import squeeze
from routing.files.values import BadValue
from routing.model.booking import Aid

SEVERAL = ("companions", "phone", "notes")  # keys that any number of columns may have
FOR_WANT_OF_BETTER = {  # by key, headers in lower case and without spaces
    "passenger": "(naam)?aanvrager",
    "phone": r"(tel\w*\.?)contact\w*|contact(number|nr|no|phone|telefoon)\.?",
}
OF_A_PARTY = (Sense.COMPANION, Sense.PERSONS, Sense.ALONG, Sense.IN_ALL, Sense.RIDE, Sense.PERSON, Sense.WANTED)


def infer_details(columns: Sequence[Clues]) -> None:
    """Only for a key that no column has yet, and only where one column alone speaks of it."""
    _keep_one_name([column for column in columns if column.key == "passenger"])
    taken = {column.key for column in columns}
    meant = ["" if column.key or not column.filled else _key_of(column) for column in columns]
    for column, key in zip(columns, meant, strict=True):
        is_one_more_aid = key == "aid" and (key not in taken or column.says(Sense.AID))
        if key in SEVERAL or is_one_more_aid or (key and key not in taken and meant.count(key) == 1):
            column.key = key
    for key, header in FOR_WANT_OF_BETTER.items():
        found = [
            column
            for column in columns
            if not column.key and re.fullmatch(header, "".join(column.header.lower().split()))
        ]
        if len(found) == 1 and all(column.key.replace("surname", "passenger") != key for column in columns):
            found[0].key = key


def _keep_one_name(rivals: Sequence[Clues]) -> None:
    """A form's own "Naam" is of whoever filled it in."""
    ranks = [(it.header == it.key, bool(it.filled), it.says(Sense.PERSON) and it.says(Sense.CALLED)) for it in rivals]
    for column, rank in zip(rivals, ranks, strict=True):
        column.key = column.key if rank == max(ranks) else ""


def _key_of(column: Clues) -> str:
    if column.says(Sense.OTHER, Sense.BACK):
        return ""
    if column.says(Sense.REMARK):
        return "notes" if column.contents == Contents.TEXT else ""
    if column.says(Sense.STATUS):
        return "status" if column.says_only(Sense.STATUS, Sense.ORDER, Sense.RIDE) else ""
    if _tells_of_aids(column):
        return "aid"
    if column.contents == Contents.COUNTS and (key := _counted(column)):
        return key
    has_digits = all(re.search(r"\d", cell) for cell in column.filled)
    if column.says(Sense.PHONE):
        return "phone" if has_digits and not column.says(Sense.COMPANION, Sense.VENUE) else ""
    if column.contents in (Contents.TEXT, Contents.NUMBERS, Contents.COUNTS) and has_digits:
        if column.says_only(Sense.PERSON, Sense.CODE) and column.says(Sense.PERSON) and column.says(Sense.CODE):
            return "passenger_id"
        is_a_number = column.says(Sense.ORDER) or (column.says(Sense.RIDE) and len(column.filled[0]) > 2)
        if is_a_number and column.says_only(Sense.ORDER, Sense.RIDE, Sense.CODE):
            return "" if re.search("route|traject", column.header, re.IGNORECASE) else "booking_id"
    if column.contents == Contents.TEXT and column.says(Sense.ALONG) and column.says(Sense.PERSON, Sense.COMPANION):
        return "companions" if column.says_only(*OF_A_PARTY) else ""  # "Wie gaat mee"
    is_a_name = column.contents == Contents.TEXT and column.says_only(Sense.CALLED, Sense.PERSON)
    return "passenger" if is_a_name else ""


def _counted(column: Clues) -> str:
    if (aid := BY_CODE.get(squeeze(column.header), Aid.NONE)) != Aid.NONE:
        return str(aid)
    if column.says_only(Sense.FRONT, Sense.WANTED):
        return "front_seat"
    if column.says(Sense.SHARING) and column.says_only(Sense.SHARING, Sense.RIDE):
        return "may_share"
    if not column.says_only(*OF_A_PARTY) or not column.says(Sense.COMPANION, Sense.PERSONS):
        return ""
    if column.says(Sense.COMPANION, Sense.ALONG) and not column.says(Sense.IN_ALL):
        return "companions"
    is_counted = all(re.match("[1-9]", cell) for cell in column.filled)
    return "persons" if is_counted and column.says(Sense.PERSONS) else ""


def _tells_of_aids(column: Clues) -> bool:
    if column.says_only(Sense.AID, Sense.ALONG, Sense.RIDE, Sense.PERSON, Sense.CODE) and column.says(Sense.AID):
        return True
    if column.contents not in (Contents.TEXT, Contents.COUNTS) or column.says(Sense.COMPANION):
        return False
    legend = legend_in([Line(0, [column.header])])
    try:
        return bool({aid for cell in set(column.filled) for aid in aids_in(cell, legend).kinds} - {Aid.NONE})
    except BadValue:
        return False

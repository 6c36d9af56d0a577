"""Takes a typed address apart, whichever cell its parts were typed in."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from routing.addresses.houses import WITHIN_A_HOUSE, suffix_key
from routing.addresses.remarks import NEARNESS, cut_last_part, is_plainly_a_remark, remark_start
from routing.addresses.towns import Towns

POSTCODE = re.compile(r"(?:nl[- ]?)?(?P<digits>[1-9]\d{3})[ .-]?(?P<letters>[a-z] ?[a-z])?", re.IGNORECASE | re.ASCII)
POSTCODE_IN_TEXT = re.compile(r"(?<![\w/-])(?:nl-)?([1-9]\d{3}) ?([a-z]{2})(?![^\W\d]|['-]\w|\d{6})", re.IGNORECASE)
DIGITS_BEFORE_TOWN = re.compile(r"(?:^|(?<=, )|(?<=\d ))(?P<digits>[1-9]\d{3})(?:,? (?=\D+$)|$)")
COUNTRY = re.compile(r"[ ,]+(nederland|(the )?netherlands|(?<!\d{4} )nl)$", re.IGNORECASE)
SEPARATOR = re.compile(r"\s*[,;\n]\s*")
NUMBER = re.compile(r"(?<![0-9])[0-9]{1,5}(?![0-9])")
STARTS_WITH_ORDINAL = re.compile(r"\d+(e|de|ste)\.? +[^\W\d]{3}", re.IGNORECASE)
NUMBER_WORD = re.compile(r" (nr|no|nummer|huisnr|huisnummer)\.?$", re.IGNORECASE)
NUMBER_FIRST = re.compile(r"(?P<number>\d{1,5})(?P<letter>[a-z]?)[ ,]+(?P<street>\D{4,})", re.IGNORECASE | re.ASCII)
ONLY_A_HOUSE = re.compile(r"((nr|no)\.? ?)?[0-9]{1,5}(?![0-9])([ /-]*[a-z0-9]{1,4}\b){0,3}", re.IGNORECASE)
BEFORE_TOWN = re.compile(r"[ ,]+((te|in)[ ,]+)?$", re.IGNORECASE)
PLAIN_LINE = re.compile(
    r"(?P<street>[^\W\d_][^\d,;\n(/]*) (?P<number>[0-9]{1,5})(?P<suffix>[a-zA-Z]?([ -]{1,2}\w{1,4})?)"
)
PLAIN_POSTCODE = re.compile(r"([1-9][0-9]{3} ?[A-Za-z]{2})?")
STREET_IN_TEXT = re.compile(r"([^,(]|\([^()]*\))*$")  # after the last comma, or after a bracket that is still open
LEADING_NAME = re.compile(r"^(\([^()]*\)|.* - |.*: )")
FULL_POSTCODE = len("1234AB")
LONGEST_ADDRESS = 300
MOST_TOWN_WORDS = 6


class StreetAndNumber(NamedTuple):
    """One way to read the line with the street."""

    street: str
    number: int
    suffix: str  # the house letter and addition, as a key
    remark: str = ""  # what follows them, as typed


@dataclass(frozen=True)
class TypedAddress:
    line: str  # what is left without the postcode and town, as typed
    postcodes: tuple[str, ...]  # such as "9712AB" or "9712"; two, if two cells disagree
    towns: tuple[str, ...]  # as typed
    bad_postcode: str = ""

    @property
    def postcode(self) -> str:
        return max(self.postcodes, key=len, default="")

    @property
    def is_only_a_house(self) -> bool:
        """As in "14 d 1", beside a postcode."""
        if not ONLY_A_HOUSE.match(self.line) or STARTS_WITH_ORDINAL.match(self.line):
            return False
        house, remark = cut_last_part(self.line)
        return bool(ONLY_A_HOUSE.fullmatch(house if "(" in remark or is_plainly_a_remark(remark) else self.line))

    @property
    def remark(self) -> str:
        """What follows the first number and its addition, without the punctuation around it."""
        return next((split.remark for split in self.splits), "").strip(" ,()[]-")

    @cached_property
    def splits(self) -> list[StreetAndNumber]:
        """Any number may be the house's, as in "Laan 1917 6"; the register tells which."""
        splits: list[StreetAndNumber] = []
        for number in NUMBER.finditer(self.line):
            before, after = self.line[: number.start()], self.line[number.end() :]
            end = remark_start(after)
            house = int(number[0]), suffix_key(after[:end]), after[end:]
            if not (splits and NEARNESS.search(splits[0].remark)):  # "Kade 14 (t/o Markt 2)" is not at Markt 2
                splits += [StreetAndNumber(street, *house) for street in _street_names(before)]
            if self.is_only_a_house:
                return [*splits, StreetAndNumber("", *house)]
        if first := NUMBER_FIRST.fullmatch(self.line):
            splits.append(StreetAndNumber(first["street"], int(first["number"]), suffix_key(first["letter"])))
        return splits


def parse_address(address: str, postcode: str, place: str, towns: Towns) -> TypedAddress:
    if _is_plain(address, postcode, place, towns):
        postcodes = (postcode.replace(" ", "").upper(),) if postcode else ()
        return TypedAddress(" ".join(address.split()), postcodes, (place,) if place else ())
    address, postcode, place = (_one_line(cell) for cell in (address, postcode, place))
    typed = _parse_cells(address, postcode, place, towns)
    if not _says_where(typed, towns):
        typed = _with_remarks_set_aside(address, postcode, place, towns) or typed
    in_remark, _, _ = typed.remark.partition(",")
    if in_remark and towns.called(in_remark) and not NUMBER.search(typed.remark):  # as in "Kade 14 (Utrecht)"
        return replace(typed, towns=(*typed.towns, in_remark))
    return typed


def _is_plain(address: str, postcode: str, place: str, towns: Towns) -> bool:
    """Each part is in its own cell, with nothing beside it, as in most files. That saves searching for them."""
    line = PLAIN_LINE.fullmatch(address) if len(address) <= LONGEST_ADDRESS else None
    if not line or not PLAIN_POSTCODE.fullmatch(postcode) or not (towns.called(place) if place else postcode):
        return False
    return len(line["number"]) != 4 and not towns.called(line["suffix"])  # four digits may be a postcode


def _street_names(before_number: str) -> list[str]:
    """A building's name may come first, and words such as "t/o" anywhere."""
    found = STREET_IN_TEXT.search(before_number.strip(" ,-"))
    street = NUMBER_WORD.sub("", " ".join(NEARNESS.sub(" ", found[0] if found else "").split()))
    return [name for name in dict.fromkeys((street, LEADING_NAME.sub("", street).strip())) if name]


def _says_where(typed: TypedAddress, towns: Towns) -> bool:
    return bool(typed.postcodes or typed.towns) and all(map(towns.named, typed.towns))


def _with_remarks_set_aside(address: str, postcode: str, place: str, towns: Towns) -> TypedAddress | None:
    """For a remark that stands where the town should, or after it. It moves to the end of the line with the street."""
    remarks = ""
    while True:
        rest, remark = cut_last_part(place or address)
        address, place = (address, rest) if place else (rest, place)
        if not remark:
            return None
        typed, remarks = _parse_cells(address, postcode, place, towns), remark + remarks
        borne_out = len(typed.postcode) == FULL_POSTCODE and (typed.towns or not towns.resembling(remark))
        if not (is_plainly_a_remark(remark) or borne_out):
            return None
        if _says_where(typed, towns):
            return replace(typed, line=(typed.line + remarks).strip(" ,"))


def _parse_cells(address: str, postcode: str, place: str, towns: Towns) -> TypedAddress:
    postcodes, bad_postcode = [], ""
    if whole := POSTCODE.fullmatch(postcode):
        postcodes.append(whole["digits"] + (whole["letters"] or "").replace(" ", "").upper())
    elif postcode and not address and POSTCODE_IN_TEXT.match(postcode):
        address = postcode
    elif postcode and not place and POSTCODE_IN_TEXT.match(postcode):
        place = postcode
    elif postcode.strip("-?"):
        bad_postcode = postcode
    before, place_postcode, after = _cut_postcode(place, towns)
    place = f"{before} {after}".strip(" ,")
    line, line_postcode, line_town = _cut_address(address, towns, town_is_given=bool(place))
    postcodes += filter(None, (place_postcode, line_postcode))
    return TypedAddress(line, tuple(postcodes), tuple(filter(None, (place, line_town))), bad_postcode)


def _one_line(cell: str) -> str:
    if cell.isalnum():
        return cell[:LONGEST_ADDRESS]
    return COUNTRY.sub("", " ".join(SEPARATOR.sub(", ", cell[:LONGEST_ADDRESS]).split()).strip(" ,"))


def _cut_postcode(text: str, towns: Towns) -> tuple[str, str, str]:
    """The text before the postcode, the postcode, and the text after it."""
    for match in reversed(list(POSTCODE_IN_TEXT.finditer(text))):
        before, after = text[: match.start()], text[match.end() :].strip(" ,")
        digits, letters = match.groups()
        if towns.called(f"{letters} {after}") and (letters.istitle() or not towns.called(after)):
            return before, digits, f"{letters} {after}"  # 1483 De Rijp
        in_street_name = before and not NUMBER.search(before) and not before.endswith(", ") and NUMBER.match(after)
        if not in_street_name:  # as in Laan 1940 NZ 5
            return before, digits + letters.upper(), after
    if (short := DIGITS_BEFORE_TOWN.search(text)) and towns.named(town := text[short.end() :]):
        return text[: short.start()], short["digits"], town
    return text, "", ""


def _cut_address(address: str, towns: Towns, *, town_is_given: bool) -> tuple[str, str, str]:
    """The line with the street, the postcode and the town."""
    before, postcode, after = _cut_postcode(address, towns)
    before = before.strip(" ,")
    if postcode and before and not NUMBER.search(after):
        line, town = (before, after) if after else _cut_town(before, towns, town_is_given)
    else:
        line, town = _cut_town(", ".join(filter(None, (before, after))), towns, town_is_given)
    return line, postcode, town


def _cut_town(text: str, towns: Towns, town_is_given: bool) -> tuple[str, str]:
    if not NUMBER.search(text) and not town_is_given and towns.named(text):
        return "", text
    starts = [space.end() for space in re.finditer(" ", text)][-MOST_TOWN_WORDS:]
    for start in starts:
        before, town = text[:start], text[start:]
        if (NUMBER.search(before) or before.endswith(", ")) and not town.isdigit() and towns.named(town):
            return BEFORE_TOWN.sub("", before), town
    first, comma, rest = text.partition(", ")
    if comma and not town_is_given and not ONLY_A_HOUSE.fullmatch(rest) and towns.named(first):
        return rest, first
    before, comma, last = text.rpartition(", ")
    could_be_a_town = len(last) > 2 and not NUMBER.search(last) and not WITHIN_A_HOUSE.fullmatch(suffix_key(last))
    if comma and not town_is_given and NUMBER.search(before) and could_be_a_town:
        return before, last  # a town that is not known, which must not pass as an addition
    return text, ""

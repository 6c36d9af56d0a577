"""Finds the door in a register, once the postcode and town are known to agree."""

from collections.abc import Callable, Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

from routing.addresses.houses import House, pick_house, share_a_door, suffix_key
from routing.addresses.index import AddressIndex
from routing.addresses.parse import PLAIN_LINE, StreetAndNumber, TypedAddress
from routing.addresses.register import Register
from routing.addresses.result import Candidate, Result, Status
from routing.addresses.streets import Street
from routing.addresses.towns import Town
from routing.errors import Message
from routing.files.text import words
from routing.model.bounds import metres_between
from routing.model.place import Point

MOST_CANDIDATES = 8


class StreetMatch(NamedTuple):
    """A street of the register that fits one way to read the typed line."""

    street: Street
    split: StreetAndNumber


def review(reason: str, candidates: Iterable[Candidate]) -> Result:
    return Result(Status.REVIEW, tuple(dict.fromkeys(candidates))[:MOST_CANDIDATES], reason)


def find_as_registered(index: AddressIndex, typed: TypedAddress, town: Town) -> Candidate | None:
    """The one door that is written just so, if there is one. Most are, and this finds them three times as fast."""
    if not (line := PLAIN_LINE.fullmatch(typed.line)):
        return None
    suffix = suffix_key(line["suffix"])
    if len(doors := index.doors(line["street"], int(line["number"]), suffix, town)) != 1:
        return None
    [(street, house)] = doors
    return _candidate(street, house) if house.suffix == suffix and house.postcode.startswith(typed.postcode) else None


def postcode_middle(register: Register, postcode: str) -> Candidate | None:
    """Of a postcode with its letters. It is the most central house, since the mean of them all may lie in a field."""
    if not (points := [house.point for house in register.houses_at(postcode)]):
        return None
    mean = Point(*map(fmean, zip(*points, strict=True)))
    street = register.streets_at(postcode).all[0]
    return Candidate(
        min(points, key=lambda point: metres_between(point, mean)), street.town, postcode, region=street.region
    )


def find_at_postcode(register: Register, typed: TypedAddress, towns: Sequence[Town]) -> Result:
    postcode, splits = typed.postcode, typed.splits
    here = register.streets_at(postcode)
    unnamed = [StreetMatch(street, split) for split in splits if not split.street for street in here.all]
    matches = _matches(splits, here.spelled)
    if not matches:
        # A street of just that name elsewhere in the town is no typing error: the two cells disagree.
        elsewhere = any(_matches(splits, register.streets_in(town).spelled) for town in towns if not unnamed)
        matches = unnamed or ([] if elsewhere else _matches(splits, here.recognisable))
    if matches:
        return _find_house(register, matches, postcode)
    in_town = [found for town in towns for found in find_in_town(register, typed, town).candidates]
    at_postcode = [StreetMatch(street, split) for split in splits for street in here.all]
    candidates = [*in_town[:3], *_candidates(register, at_postcode, postcode)]
    if not here.all:
        return review(Message("Postcode {postcode} is not in the address register.", postcode=postcode), candidates)
    names = ", ".join(dict.fromkeys(street.name for street in here.all))
    return review(Message("Postcode {postcode} belongs to {street}.", postcode=postcode, street=names), candidates)


def find_in_town(register: Register, typed: TypedAddress, town: Town) -> Result:
    splits = typed.splits
    matches = _matches(splits, lambda name: register.streets_called(name, town))
    if not matches:
        streets = register.streets_in(town)
        matches = (
            _matches(splits, streets.spelled)
            or _one_street(_matches(splits, streets.respelled))
            or _one_street(_matches(splits, streets.shortened))
            or _one_street(_matches(splits, lambda name: [] if register.may_exist(name) else streets.mistyped(name)))
        )
    if matches:
        return _find_house(register, matches, typed.postcode)
    alike = _matches(splits, lambda name: [*streets.with_other_start(name), *streets.resembling(name)])
    reason = Message("{town} has no street of that name.", town=town.name)
    return review(reason, _candidates(register, alike)) if alike else Result(Status.NOT_FOUND, (), reason)


def suggest_houses(register: Register, line: str, town: Town) -> list[Candidate]:
    """For an address that lacks its house number."""
    streets = register.streets_in(town).resembling(line, most=2)
    return [_candidate(street, house) for street in streets for house in register.houses_near(street, 1)[:1]]


def _matches(splits: Iterable[StreetAndNumber], find: Callable[[str], list[Street]]) -> list[StreetMatch]:
    return [StreetMatch(street, split) for split in splits if split.street for street in find(split.street)]


def _one_street(matches: list[StreetMatch]) -> list[StreetMatch]:
    """That only one of two likely streets has the number does not show that it is the one."""
    return matches if len({match.street.name for match in matches}) == 1 else []


def _find_house(register: Register, matches: list[StreetMatch], postcode: str) -> Result:
    found, alike = [], []
    for street, split in matches:
        houses = register.houses(street, split.number)
        longer = suffix_key(" ".join([split.suffix, *words(split.remark)[:1]]))
        if any(house.suffix == longer for house in houses):
            split = split._replace(suffix=longer)  # what looked like a remark, such as "hal", is an addition here
        here = [house for house in houses if house.postcode.startswith(postcode)] if postcode else houses
        if (house := pick_house(here, split.suffix)) is None:
            alike += [_candidate(street, house) for house in here if house.suffix == split.suffix]
        # Another postcode may hold the very house that was typed, which this one's flats must not stand in for.
        elif house.suffix == split.suffix or all(other.suffix != split.suffix for other in houses):
            found.append(_candidate(street, house))
    if found and not alike and share_a_door([candidate.point for candidate in found]):
        return Result(Status.FOUND, (found[0],))
    if found or alike:
        return review(Message("Several addresses fit."), found + alike)
    return _why_no_house(register, matches, postcode)


def _why_no_house(register: Register, matches: list[StreetMatch], postcode: str) -> Result:
    numbered = [
        _candidate(street, house) for street, split in matches for house in register.houses(street, split.number)
    ]
    if any(candidate.postcode.startswith(postcode) for candidate in numbered):
        return review(Message("The house letter or addition is missing or unknown."), _by_likeness(numbered, matches))
    if numbered and any(split.street for _, split in matches):
        values = {"address": numbered[0].address, "postcode": numbered[0].postcode or "-"}
        return review(Message("{address} has postcode {postcode}.", **values), numbered)
    street, split = matches[-1]
    reason = Message("{street} has no number {number} here.", street=street.name, number=split.number)
    return review(reason, _candidates(register, matches[::-1]))


def _by_likeness(candidates: list[Candidate], matches: list[StreetMatch]) -> list[Candidate]:
    typed = {f"{split.number}{split.suffix}".replace("-", "") for _, split in matches}
    return sorted(candidates, key=lambda candidate: candidate.house.casefold().replace("-", "") not in typed)


def _candidates(register: Register, matches: Iterable[StreetMatch], postcode: str = "") -> list[Candidate]:
    """The houses with the typed number, and then those with a number near it."""
    numbered, near = [], []
    for street, split in list(dict.fromkeys(matches))[:MOST_CANDIDATES]:
        if houses := [house for house in register.houses(street, split.number) if house.postcode.startswith(postcode)]:
            numbered.append(_candidate(street, pick_house(houses, split.suffix) or houses[0]))
        else:
            near += [_candidate(street, house) for house in register.houses_near(street, split.number)]
    return numbered or near


def _candidate(street: Street, house: House) -> Candidate:
    return Candidate(house.point, street.town, house.postcode, street.name, house.label, street.region)

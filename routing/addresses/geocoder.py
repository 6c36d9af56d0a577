"""From a typed address to a position, or to the reason why a person must look at it."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Self

from routing.addresses.doors import (
    find_as_registered,
    find_at_postcode,
    find_in_town,
    postcode_middle,
    review,
    suggest_houses,
)
from routing.addresses.index import AddressIndex, index_path
from routing.addresses.named_places import NamedPlaces
from routing.addresses.no_door import why_no_door
from routing.addresses.parse import FULL_POSTCODE, TypedAddress, parse_address
from routing.addresses.pdok import Pdok, PdokUnavailable, pdok_from_environment
from routing.addresses.register import Register
from routing.addresses.result import Candidate, Result, Status
from routing.addresses.towns import Town, Towns
from routing.errors import Message
from routing.home import valys_home
from routing.roads.landmarks import Landmark


class Geocoder:
    """Asks the imported register first, then PDOK if that is on. With neither, positions are approximate."""

    def __init__(
        self,
        index: AddressIndex | None = None,
        pdok: Pdok | None = None,
        read_landmarks: Callable[[], Iterable[Landmark]] = list,
    ) -> None:
        self.index, self.pdok = index, pdok
        self.towns = Towns(index.areas if index else ())
        self._named_places = NamedPlaces(read_landmarks, self.towns)
        self._pdok_deadline = math.inf

    def within(self, seconds: float) -> Self:
        """A geocoder that stops asking PDOK after so long, and then makes do with its earlier replies."""
        hurried = copy(self)
        hurried._pdok_deadline = time.monotonic() + seconds
        return hurried

    def parse(self, address: str, postcode: str, place: str) -> TypedAddress:
        return parse_address(address, postcode, place, self.towns)

    def geocode(self, address: str = "", postcode: str = "", place: str = "") -> Result:
        return self.look_up(self.parse(address, postcode, place))

    def look_up(self, typed: TypedAddress) -> Result:
        if door := self._as_registered(typed):
            return Result(Status.FOUND, (door,))
        if reason := why_no_door(typed, self.towns):
            return review(reason, [])
        result = self._by_address(typed)
        may_be_a_name = not typed.splits and (typed.line or not all(map(self.towns.called, typed.towns)))
        if result.status == Status.FOUND or (result.match and not may_be_a_name):
            return result
        if not (places := self._named_places.matching(typed)):
            return result
        if typed.splits and any(candidate.house for candidate in result.candidates):
            return replace(result, candidates=(*result.candidates, *places))
        reason = Message("The map has a place of that name. Choose it if it is the one that is meant.")
        return review(reason, [*places, *result.candidates])

    def _as_registered(self, typed: TypedAddress) -> Candidate | None:
        if not self.index or len(typed.towns) > 1 or len(typed.postcodes) > 1 or typed.bad_postcode:
            return None
        towns = self.towns.called(typed.towns[0]) if typed.towns else self.towns.at(typed.postcode)
        return find_as_registered(self.index, typed, towns[0]) if len(towns) == 1 else None

    def _by_address(self, typed: TypedAddress) -> Result:
        postcode = typed.postcode
        named = [self.towns.named(name) for name in typed.towns]
        at_postcode = self.towns.at(postcode)
        if doubt := self._doubt(typed, named, at_postcode):
            return doubt
        towns = _common([*named, at_postcode] if postcode else named)
        if len(towns) > 1 and not postcode:
            reason = Message("Several towns are called {town}.", town=typed.towns[0])
            return review(reason, self._suggestions(typed, towns))
        result = self._find(typed, towns)
        if result.match and named and not set(self.towns.called(result.match.town)) & set(towns):
            return self._mismatch(typed, result.match.town, towns)  # four digits can span two towns
        return result

    def _doubt(self, typed: TypedAddress, named: list[list[Town]], at_postcode: list[Town]) -> Result | None:
        """What is wrong with the postcode and town, before any street is looked at."""
        postcode, towns = typed.postcode, [town for towns in named for town in towns]
        if not (postcode or named):
            return Result(Status.NOT_FOUND, (), Message("The address has no postcode and no known town."))
        if not all(named):
            unknown = typed.towns[named.index([])]
            reason, towns = Message("{town} is not a known town.", town=unknown), self.towns.resembling(unknown)
        elif typed.bad_postcode or (postcode and not at_postcode):
            reason = Message("{postcode} is not a known postcode.", postcode=typed.bad_postcode or postcode)
        elif not all(map(postcode.startswith, typed.postcodes)) or (named and not _common(named)):
            reason = Message("The address has two different postcodes or towns.")
        elif postcode and not _common([*named, at_postcode]):
            return self._mismatch(typed, at_postcode[0].name, towns)
        else:
            return None
        candidates = self._suggestions(typed, towns)
        return review(reason, candidates) if candidates else Result(Status.NOT_FOUND, (), reason)

    def _mismatch(self, typed: TypedAddress, postcodes_town: str, towns: list[Town]) -> Result:
        values = {"postcode": typed.postcode, "town": postcodes_town, "typed": typed.towns[0]}
        reason = Message("Postcode {postcode} is in {town}, not in {typed}.", **values)
        return review(reason, self._suggestions(typed, towns))

    def _suggestions(self, typed: TypedAddress, towns: list[Town]) -> list[Candidate]:
        """The likeliest place by the postcode, and in each of the towns."""
        asked = [(replace(typed, postcodes=()), [town]) for town in towns]
        if at_postcode := self.towns.at(typed.postcode):
            asked.insert(0, (typed, at_postcode))
        results = [self._find(*question) for question in asked]
        results.sort(key=lambda result: result.status != Status.FOUND)
        return [result.candidates[0] for result in results]

    def _find(self, typed: TypedAddress, towns: list[Town]) -> Result:
        """Never without candidates: the middle of the postcode or town comes last."""
        middle, is_full = _middle(typed.postcode, towns), len(typed.postcode) == FULL_POSTCODE
        if not (self.index or self.pdok):
            return Result(Status.APPROXIMATE, (middle,))
        if not (typed.line or typed.postcode):
            return review(Message("The address is only a town."), [middle])
        if not (self.pdok or self._index_covers(typed, towns)):
            reason = Message("The address register has no addresses in {area}.", area=middle.label)
            return review(reason, [middle])
        if not (typed.line or is_full):
            return Result(Status.APPROXIMATE, (middle,))
        try:
            register = self._register(typed, towns)
        except PdokUnavailable:
            return Result(Status.APPROXIMATE, (middle,), Message("PDOK did not answer in time."))

        if typed.splits and is_full:
            result = find_at_postcode(register, typed, towns)
        elif typed.splits:
            result = _best([find_in_town(register, typed, town) for town in towns])
        elif typed.line:
            result = review(Message("The address has no house number."), suggest_houses(register, typed.line, towns[0]))
        else:
            result = review(Message("Postcode {postcode} is not in the address register.", postcode=typed.postcode), [])
        if result.match:
            return result
        own_middle = postcode_middle(register, typed.postcode) if is_full else None
        if own_middle and not typed.line:
            return Result(Status.APPROXIMATE, (own_middle,))
        return replace(result, candidates=(*result.candidates, own_middle or middle))

    def _index_covers(self, typed: TypedAddress, towns: list[Town]) -> bool:
        postcodes = {typed.postcode[:4]} if typed.postcode else towns[0].postcodes
        return self.index is not None and not self.index.postcodes.isdisjoint(postcodes)

    def _register(self, typed: TypedAddress, towns: list[Town]) -> Register:
        if self.pdok and not self._index_covers(typed, towns):
            return self.pdok.search(typed, towns, self._pdok_deadline)
        assert self.index is not None
        return self.index


def open_geocoder() -> Geocoder:
    """With the index and the maps that are imported now. It is kept between calls, until an import changes those."""
    files = [index_path(), *sorted(valys_home().glob("maps/[!.]*.map"))]
    imported = tuple((file, file.stat().st_mtime_ns) for file in files if file.exists())
    return _geocoder(index_path(), imported, pdok_from_environment())


@lru_cache(maxsize=1)
def _geocoder(path: Path, imported: tuple[tuple[Path, int], ...], pdok: Pdok | None) -> Geocoder:
    return Geocoder(AddressIndex(path) if path in dict(imported) else None, pdok, _landmarks_of_all_maps)


def _landmarks_of_all_maps() -> list[Landmark]:
    from routing.roads.store import imported_landmarks  # it loads the compiler, which addresses do not need

    return imported_landmarks()


def _common(groups: Sequence[list[Town]]) -> list[Town]:
    return [town for town in groups[0] if all(town in group for group in groups)]


def _middle(postcode: str, towns: list[Town]) -> Candidate:
    town = towns[0]
    point = next((area.point for area in town.areas if area.postcode == postcode[:4]), town.point)
    return Candidate(point, town.name, postcode[:4], region=town.region)


def _best(results: list[Result]) -> Result:
    found = [result.match for result in results if result.match]
    if len(found) > 1:
        return review(Message("Several addresses fit."), found)
    return min(results, key=lambda result: (not result.match, not result.candidates))

"""PDOK's Locatieserver as a source of addresses. It is off by default, since it sends passengers' addresses out."""

import http.client
import json
import os
import threading
import time
import urllib.error
import urllib.request
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from routing.addresses.parse import FULL_POSTCODE, TypedAddress
from routing.addresses.pdok_cache import ReplyCache, cache_path
from routing.addresses.pdok_reply import FIELDS, PdokReply, same_number
from routing.addresses.remarks import is_plainly_a_remark
from routing.addresses.towns import Town
from routing.errors import InputError, Message, Problem
from routing.files.text import words
from routing.files.values import BadValue, parse_flag

URL = "https://api.pdok.nl/bzk/locatieserver/search/v3_1"
MOST_ROWS = 100  # the most that the service gives at once
MOST_PAGES = 30
MOST_REPLY_BYTES = 2_000_000
TOO_MANY_REQUESTS = 429


class PdokUnavailable(Exception):
    pass


@dataclass(eq=False)
class Pdok:
    cache: ReplyCache
    url: str = URL
    timeout_s: float = 5
    tries: int = 3
    first_pause_s: float = 0.5  # doubled before each further try
    requests_a_second: float = 10
    rest_s: float = 60  # after all tries failed, so that a day of addresses does not wait for each of them
    _next_request_at: float = field(default=0, init=False)
    _down_until: float = field(default=0, init=False)
    _lock: threading.Lock = field(default_factory=threading.Lock, init=False)

    def search(self, typed: TypedAddress, towns: list[Town], deadline: float) -> PdokReply:
        """The addresses near what was typed. PDOK answers almost anything, so our own rules choose among them."""
        query = urlencode({"q": _question(typed, towns), "fq": "type:adres", "fl": FIELDS, "rows": MOST_ROWS})
        url = f"{self.url.rstrip('/')}/free?{query}"
        if (documents := self.cache.get(url)) is None:
            if not self._down_until <= time.monotonic() < deadline:
                raise PdokUnavailable
            documents = self._pages(url, is_exact=len(typed.postcode) == FULL_POSTCODE)
            self.cache.put(url, documents)
        return PdokReply(documents)

    def _pages(self, url: str, *, is_exact: bool) -> list[Any]:
        """All of a postcode. Free text matches half the country, so it is read while the best house goes on."""
        documents: list[Any] = []
        for _ in range(MOST_PAGES):
            page, total = self._fetch(f"{url}&start={len(documents)}")
            documents += page
            if not page or len(documents) >= total or not (is_exact or same_number(documents[0], documents[-1])):
                return documents
        raise PdokUnavailable  # a part of the flats could make the wrong one look like the only one

    def _fetch(self, url: str) -> tuple[list[Any], int]:
        for attempt in range(self.tries):
            pause_s = self.first_pause_s * 2**attempt
            try:
                return self._request(url)
            except urllib.error.HTTPError as error:
                error.close()
                if error.code < 500 and error.code != TOO_MANY_REQUESTS:
                    raise PdokUnavailable from error
                if (asked := error.headers.get("Retry-After", "")).isdecimal():
                    pause_s = min(int(asked), self.timeout_s)
            except (OSError, http.client.HTTPException, ValueError, KeyError, TypeError):
                pass
            self._next_request_at = max(self._next_request_at, time.monotonic() + pause_s)
        self._down_until = time.monotonic() + self.rest_s
        raise PdokUnavailable

    def _request(self, url: str) -> tuple[list[Any], int]:
        """One page, and how many addresses all pages hold."""
        with self._lock:
            time.sleep(max(0, self._next_request_at - time.monotonic()))
            self._next_request_at = time.monotonic() + 1 / self.requests_a_second
        request = urllib.request.Request(url, headers={"User-Agent": "valys", "Accept": "application/json"})
        with urllib.request.urlopen(request, timeout=self.timeout_s) as reply:
            response = json.loads(reply.read(MOST_REPLY_BYTES))["response"]
        return list(response["docs"]), int(response["numFound"])


def pdok_from_environment() -> Pdok | None:
    try:
        is_on = parse_flag(os.environ.get("VALYS_PDOK") or "no")
    except BadValue as bad:
        raise InputError(Problem(bad.cause, column="VALYS_PDOK")) from bad
    url = os.environ.get("VALYS_PDOK_URL") or URL
    if is_on and not url.startswith(("https://", "http://")):
        raise InputError(Problem(Message("must start with https:// or http://"), column="VALYS_PDOK_URL"))
    return _shared_client(url, cache_path()) if is_on else None


@lru_cache(maxsize=1)
def _shared_client(url: str, cache: Path) -> Pdok:
    """One a process, so that the rate limit holds for all of its threads."""
    return Pdok(ReplyCache(cache), url)


def _question(typed: TypedAddress, towns: list[Town]) -> str:
    """Only letters and digits go out, so that nothing typed can act as the service's query syntax."""
    if len(typed.postcode) == FULL_POSTCODE:
        return f"postcode:{typed.postcode}"  # with the number, a wrong one would look like a wrong postcode
    splits = [split for split in typed.splits if not is_plainly_a_remark(split.street)] or typed.splits[:1]
    street = f"{splits[-1].street} {splits[-1].number}" if splits else typed.line
    return " ".join(words(f"{street} {towns[0].name}"))

"""Against a stand-in on this machine, with made-up replies in the shape of the Locatieserver's."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from routing.addresses.geocoder import Geocoder, open_geocoder
from routing.addresses.pdok import Pdok
from routing.addresses.pdok_cache import ReplyCache
from routing.addresses.result import Status
from tests.addresses import ADDRESSES, HEADER, UTRECHT

POSTCODE = HEADER.index("postcode")


def document(street, number, letter, addition, postcode, town, municipality, province, lat, lon):
    fields = {"straatnaam": street, "huisnummer": number, "huisletter": letter, "huisnummertoevoeging": addition}
    fields |= {"postcode": postcode, "woonplaatsnaam": town, "gemeentenaam": municipality, "type": "adres"}
    return {key: value for key, value in fields.items() if value} | {"centroide_ll": f"POINT({lon} {lat})"}


class StandIn(BaseHTTPRequestHandler):
    """Like the real one, it answers free text with addresses, fitting or not, and gives 100 at a time."""

    def do_GET(self):
        query = parse_qs(urlsplit(self.path).query)
        self.server.asked.append((urlsplit(self.path).path, query))
        fault = self.server.faults.pop(0) if self.server.faults else 200
        if fault == "silence":
            self.server.closing.wait(10)
            return
        question, start = query["q"][0], int(query["start"][0])
        rows = [row for row in self.server.rows if question == f"postcode:{row[POSTCODE]}" or ":" not in question]
        documents = [*(document(*row) for row in rows), None, {"type": "weg"}]
        self.send_response(200 if fault == "html" else fault)
        self.end_headers()
        reply = {"response": {"numFound": len(documents), "start": start, "docs": documents[start : start + 100]}}
        self.wfile.write(b"<html>" if fault == "html" else json.dumps(reply).encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.asked, server.faults, server.closing = [], [], threading.Event()
        server.rows = ADDRESSES
        server.url = f"http://127.0.0.1:{server.server_port}/v3_1"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture
def connect(server, tmp_path):
    def geocoder(**settings):
        quick = {"first_pause_s": 0, "requests_a_second": 1000}
        return Geocoder(pdok=Pdok(ReplyCache(tmp_path / "cache"), server.url, **quick | settings))

    return geocoder


def test_it_is_off_until_it_is_switched_on(server, monkeypatch, tmp_path):
    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    monkeypatch.setenv("VALYS_PDOK_URL", server.url)
    monkeypatch.delenv("VALYS_PDOK", raising=False)
    assert (open_geocoder().geocode("Proefstraat 3", "2511ZA").status, server.asked) == (Status.APPROXIMATE, [])
    monkeypatch.setenv("VALYS_PDOK", "1")
    assert open_geocoder().geocode("Proefstraat 3", "2511ZA").match.point == (52.0784, 4.3164)


def test_our_own_rules_choose_among_the_replies(connect, server):
    geocoder = connect()
    assert geocoder.geocode("Huize Proef, Weverskade 14 d 2, Utrecht").match.address == "Weverskade 14D-2"
    assert geocoder.geocode("Proefstraat 2", "2511ZA").status == Status.REVIEW
    assert geocoder.geocode("Molenpad 5", "", "Zwolle").match is None
    path, query = server.asked[0]
    assert (path, query["fq"], "proef" in query["q"][0]) == ("/v3_1/free", ["type:adres"], False)


def test_a_wrong_number_at_a_real_postcode_is_told_with_its_neighbours(connect):
    result = connect().geocode("Proefstraat 4", "2511ZA")
    assert (result.status, result.reason) == (Status.REVIEW, "Proefstraat has no number 4 here.")
    assert [candidate.house for candidate in result.candidates] == ["3", "1", ""]


@pytest.mark.parametrize("where", [("3511ZA", ""), ("", "Utrecht")])
def test_the_last_of_250_flats_is_found(connect, server, where):
    server.rows = [
        ("Flatlaan", 2, "", str(flat), "3511ZA", *UTRECHT, 52.09 + flat / 1e5, 5.116) for flat in range(1, 251)
    ]
    assert connect().geocode("Flatlaan 2-250", *where).match.house == "2-250"
    assert len(server.asked) == 3


def test_free_text_is_not_read_beyond_the_best_house_and_no_remark_is_sent(connect, server):
    server.rows = [("Flatlaan", number, "", "", "3511ZA", *UTRECHT, 52.09, 5.116) for number in range(1, 251)]
    assert connect().geocode("Flatlaan 1, bel bij Proef 2x", "", "Utrecht").match.house == "1"
    assert [query["q"] for _, query in server.asked] == [["flatlaan 1 utrecht"]]


def test_an_address_is_sent_once(connect, server):
    for geocoder in (connect(), connect().within(0)):
        assert geocoder.geocode("Proefstraat 1", "2511ZA").status == Status.FOUND
    assert connect().within(0).geocode("Weverskade 14", "3511ZA").status == Status.APPROXIMATE
    assert len(server.asked) == 1


@pytest.mark.parametrize("faults", [[503, 429], ["html"], ["silence"]])
def test_a_passing_fault_is_tried_again(connect, server, faults):
    server.faults += faults
    assert connect(timeout_s=1).geocode("Proefstraat 1", "2511ZA").status == Status.FOUND
    assert len(server.asked) == len(faults) + 1


def test_when_it_is_down_positions_are_approximate_and_it_is_left_alone(connect, server):
    server.faults += [500] * 3
    geocoder = connect()
    results = [geocoder.geocode(f"Proefstraat {number}", "2511ZA") for number in (1, 3)]
    assert {(result.status, result.reason) for result in results} == {("approximate", "PDOK did not answer in time.")}
    assert len(server.asked) == 3
    assert connect().geocode("Proefstraat 1", "2511ZA").status == Status.FOUND  # the failure was not cached


def test_requests_keep_to_the_rate_limit(connect, server):
    geocoder, start = connect(requests_a_second=20), time.monotonic()
    for number in range(1, 6):
        geocoder.geocode(f"Proefstraat {number}", "", "Den Haag")
    assert len(server.asked) == 5 and time.monotonic() - start >= 4 / 20

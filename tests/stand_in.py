"""Subcontractors' software that knows only what was delivered to it, as JSON or as SUTI."""

import datetime as dt
import json
from collections import defaultdict
from contextlib import contextmanager
from unittest.mock import patch
from xml.etree import ElementTree

from planning.models import Route
from planning.services.delivery.webhooks import set_webhook
from planning.services.plans.itinerary import itineraries

WORKING = "working"
REFUSING = "refusing"  # answers 500, and has handled nothing
LOSING_ANSWERS = "losing answers"  # handles the call, but its answer does not come back
NODE_KINDS = {"pickup": "pickup", "destination": "dropoff", "pullout": "start", "pullin": "end", "break": "break"}


class StandIn:
    """A route is held as its code and, for each stop, the kind, the time, the booking's number and the address.

    `faults` lists what a real receiver could not have made sense of.
    """

    def __init__(self, firm, format):
        self.firm, self.format, self.state = firm, format, WORKING
        self.calls, self.faults = [], []
        self._orders = defaultdict(dict)  # by day, and then by code or by SUTI's id
        self._versions, self._handled, self._suti_ids = {}, set(), set()

    def holds(self, date):
        return sorted(self._orders[str(date)].values())

    def forget(self, date):
        self._orders[str(date)].clear()

    def should_hold(self, date):
        """Read from the database, in the same form."""
        routes = Route.objects.published().filter(subcontractor=self.firm, plan__service_day=date)
        return sorted(
            (route.code, [_published_stop(visit) for visit in visits])
            for route, visits in itineraries(list(routes.select_related("plan"))).items()
        )

    def receive(self, message_id, body):
        self.calls.append(body)
        if self.state == REFUSING:
            return 500
        if message_id not in self._handled:
            self._handled.add(message_id)
            (self._read_json if self.format == "json" else self._read_suti)(body)
        if self.state == LOSING_ANSWERS:
            raise TimeoutError
        return 200

    def _read_json(self, body):
        """It goes by `changes` alone, so that `codes` can check them."""
        update = json.loads(body)
        date, orders = update["date"], self._orders[update["date"]]
        if update["since"] > self._versions.get(date, 0):
            self.faults.append(f"{date} goes on from version {update['since']}, which never came")
        self._versions[date] = update["version"]
        for change in update["changes"]:
            if change["change"] == "withdrawn":
                orders.pop(change["code"], None)
            else:
                orders[change["code"]] = (change["code"], [json_stop(stop) for stop in change["route"]["stops"]])
        for code in orders.keys() - update["codes"]:
            if update["since"]:
                self.faults.append(f"{code} of {date} was never withdrawn")
            del orders[code]

    def _read_suti(self, body):
        for message in ElementTree.fromstring(body).findall("msg"):
            order_id = message.find(".//idOrder").get("id")
            date, code = order_id[:10], order_id[11:].partition("-")[0]
            if message.get("msgType") == "2010":
                self._orders[date].pop(order_id, None)
                self._suti_ids.add(order_id)
                continue
            ids = {order_id, message.find("idMsg").get("id")}
            self.faults += [f"the id {used} is used again" for used in ids & self._suti_ids]
            self._suti_ids |= ids
            self._orders[date][order_id] = (code, [_suti_stop(node) for node in message.iter("node")])


@contextmanager
def stand_ins():
    """Gives `connect(firm, format)`, which sets a webhook and returns its `StandIn`. No socket is opened."""
    by_code = {}

    def connect(firm, format):
        by_code[firm.code] = StandIn(firm, format)
        set_webhook(firm, f"https://{firm.code}.invalid/routes", format, None)
        return by_code[firm.code]

    def post(webhook, message_id, body, content_type):
        return by_code[webhook.subcontractor.code].receive(message_id, body)

    with patch("planning.services.delivery.deliveries.post", post):
        yield connect


def _published_stop(visit):
    booking = visit.stop.booking
    return visit.stop.kind, visit.stop.time, booking.reference if booking else "", visit.location.address


def json_stop(stop):
    reference = stop["booking"]["reference"] if stop["booking"] else ""
    return stop["kind"], dt.datetime.fromisoformat(stop["time"]), reference, stop["location"]["address"]


def _suti_stop(node):
    kind, traveller = NODE_KINDS[node.get("subnodeType") or node.get("nodeType")], node.find(".//idContent")
    time = dt.datetime.fromisoformat(node.find(".//time").get("time"))
    return kind, time, "" if traveller is None else traveller.get("id"), node.find("addressNode").get("street", "")

"""Give every stored stop its order. The digests are written out here, so that later code cannot change them."""

import hashlib
import json
import zlib
from collections import defaultdict
from typing import Any

from django.db import migrations
from django.db.models import OuterRef, Subquery

BATCH = 2000
UNPLANNED = ("booking_terms", "cause", "message")


def convert(apps: Any, schema_editor: Any) -> None:
    names = ("Booking", "Order", "Plan", "Route", "Stop", "Unplanned", "Figures", "HistoryEntry")
    Booking, Order, Plan, Route, Stop, Unplanned, Figures, HistoryEntry = (apps.get_model("planning", n) for n in names)
    for entry in HistoryEntry.objects.filter(snapshot__isnull=False, plan__status="draft").select_related("plan"):
        keep_undoable(entry, Route, Stop)
    for day in list(Booking.objects.values_list("service_day", flat=True).distinct()):
        make_orders(Booking.objects.filter(service_day=day), Order, Stop, Unplanned, schema_editor.connection)
    for plan in Plan.objects.all():
        routes = Route.objects.filter(plan=plan)
        routes.update(first_version=plan.version or 0)
        renew_fingerprints(routes, Stop, schema_editor.connection)
        if plan.status != "superseded":
            planned = Stop.objects.filter(route__in=routes.exclude(dropped_from=plan), kind="pickup").values("booking")
            left = Booking.objects.filter(service_day=plan.service_day, cancelled_at=None).exclude(pk__in=planned)
            Figures.objects.filter(plan=plan, mode="optimised", subcontractor=None).update(unplanned=left.count())


def keep_undoable(entry: Any, Route: Any, Stop: Any) -> None:
    """A snapshot held copies of the rows that an edit replaced. They become dropped routes of the draft."""
    tables = defaultdict(list)
    for row in entry.snapshot["rows"]:
        tables[row["model"]].append(row)
    routes = {row["pk"]: revived(Route, row["fields"]) for row in tables["planning.route"]}
    for row in tables["planning.stop"]:
        revived(Stop, row["fields"] | {"route": routes[row["fields"]["route"]].pk})
    entry.plan.dropped_routes.add(*routes.values())
    entry.snapshot = {
        "format": 2,
        "codes": entry.snapshot["codes"],
        "routes": [route.pk for route in routes.values()],
        "pinned": [route.pk for route in routes.values() if route.pinned],
        # An empty digest reads as "not planned again yet", which is safe to say of any of them.
        "unplanned": [
            {name: row["fields"][name] for name in UNPLANNED} | {"booking_id": row["fields"]["booking"], "booking_terms": ""}
            for row in tables["planning.unplanned"]
        ],
        "map_version": entry.plan.map_version,
    }
    entry.save(update_fields=["snapshot"])


def revived(model: Any, values: dict[str, Any]) -> Any:
    fields = {model._meta.get_field(name): value for name, value in values.items()}
    return model.objects.create(**{field.attname: field.to_python(value) for field, value in fields.items()})


def make_orders(bookings: Any, Order: Any, Stop: Any, Unplanned: Any, connection: Any) -> None:
    """What a changed booking was planned for is lost. Its order keeps the old digest, and so still counts as changed."""
    rows = {booking.pk: booking for booking in bookings}
    copied = [field.name for field in Order._meta.fields if field.name not in ("id", "booking", "terms")]
    stops = Stop.objects.filter(booking__in=bookings)
    Order.objects.bulk_create(
        (
            Order(booking_id=pk, terms=terms, **{name: getattr(rows[pk], name) for name in copied})
            for pk, terms in stops.values_list("booking", "booking_terms").order_by("booking").distinct()
        ),
        BATCH,
    )
    own = Order.objects.filter(booking=OuterRef("booking"), terms=OuterRef("booking_terms"))
    stops.update(order=Subquery(own.values("pk")))
    digests = [(terms_of(row), row.pk, row.terms) for row in rows.values() if row.erased_at is None]
    places = ((Order, "terms", "booking_id"), (Unplanned, "booking_terms", "booking_id"), (bookings.model, "terms", "id"))
    with connection.cursor() as cursor:
        for model, column, key in places:
            table = connection.ops.quote_name(model._meta.db_table)
            cursor.executemany(f"UPDATE {table} SET {column} = %s WHERE {key} = %s AND {column} = %s", digests)


def terms_of(booking: Any) -> str:
    ends = []
    for side in ("from", "to"):
        lat, lon, *text, status = (
            getattr(booking, f"{side}_{part}") for part in ("lat", "lon", "address", "postcode", "place", "status")
        )
        point = [] if lat is None or lon is None else [round(float(lat), 6), round(float(lon), 6)]
        ends.append((point, *text, int(status == "approximate")))
    needs = [int(n) for n in (booking.arrive_by, booking.persons, booking.guide_dog, booking.front_seat, booking.solo)]
    words = [booking.reference, str(booking.date), str(booking.time), booking.aid]
    return f"{zlib.crc32(json.dumps([words, needs, ends]).encode()):08x}"


def renew_fingerprints(routes: Any, Stop: Any, connection: Any) -> None:
    stops = defaultdict(list)
    rows = Stop.objects.filter(route__in=routes).order_by("route", "position")
    for route_id, kind, time, order_id in rows.values_list("route", "kind", "time", "order"):
        stops[route_id].append((kind, round(time.timestamp()), order_id or 0))
    digests = []
    for route in routes.select_related("subcontractor"):
        position = (float(route.base_lat), float(route.base_lon))
        offer = (route.subcontractor.code, route.base_code, position, route.vehicle, route.fee_cents, route.overruled)
        digests.append((hashlib.sha256(repr((offer, stops[route.pk])).encode()).hexdigest()[:16], route.pk))
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {routes.model._meta.db_table} SET fingerprint = %s WHERE id = %s", digests)


class Migration(migrations.Migration):
    dependencies = [("planning", "0002_tables_for_the_day_itself")]
    operations = [migrations.RunPython(convert)]

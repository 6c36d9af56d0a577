"""Work out from the delivery log what each webhook holds. Until now an order's id was its day and its code."""

import datetime as dt
from collections import defaultdict
from typing import Any

from django.db import migrations
from django.utils import timezone

DAYS_BACK = 7  # nothing is sent any more for days before that


def convert(apps: Any, schema_editor: Any) -> None:
    Delivery, Route, SentRoute = (apps.get_model("planning", name) for name in ("Delivery", "Route", "SentRoute"))
    first_day = timezone.localdate() - dt.timedelta(DAYS_BACK)
    tried = Delivery.objects.filter(channel="webhook", attempts__gt=0, plan__service_day__gte=first_day)
    lines = defaultdict(list)
    for delivery in tried.select_related("plan").order_by("pk"):
        lines[delivery.subcontractor_id, delivery.plan.service_day].append(delivery)

    for (firm_id, day), deliveries in lines.items():
        holdings = {}
        possible: list[Any] = []  # the versions that the software may be at
        for delivery in deliveries:
            routes = dict(
                Route.objects.filter(plan=delivery.plan, subcontractor=firm_id).values_list("code", "fingerprint")
            )
            possible = [routes] if delivery.state == "delivered" else [*(possible or [{}]), routes]
            for code, fingerprint in routes.items():
                holdings[f"{day}-{code}"] = (code, fingerprint, "doubtful")
                # Its message had the route's id, so ordering it again takes an id with a further ending.
                holdings[f"{day}-{code}-v{delivery.plan.version}"] = (code, fingerprint, "cancelled")
        for code, fingerprint in possible[0].items():
            if all(routes.get(code) == fingerprint for routes in possible):
                holdings[f"{day}-{code}"] = (code, fingerprint, "held")
        SentRoute.objects.bulk_create(
            SentRoute(
                subcontractor_id=firm_id,
                service_day=day,
                order_id=order_id,
                code=code,
                fingerprint=digest,
                holding=holding,
            )
            for order_id, (code, digest, holding) in holdings.items()
        )


class Migration(migrations.Migration):
    dependencies = [("planning", "0004_stops_without_terms")]
    operations = [migrations.RunPython(convert)]

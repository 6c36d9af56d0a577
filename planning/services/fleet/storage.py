"""The subcontractors and their bases, between the database and the engine."""

from django.db import transaction

from planning.models import Base, Subcontractor
from planning.prepared import Prepared
from routing.model import fleet as engine

_bases = Prepared(lambda: Base.objects.filter(subcontractor__active=True).select_related("subcontractor"))


def stored_fleet() -> engine.Fleet:
    """The firms under contract that have a base, with their starting shares."""
    bases = _bases()
    firms = sorted({base.subcontractor for base in bases}, key=lambda firm: firm.code)
    return engine.Fleet(
        tuple(engine.Subcontractor(firm.code, firm.name, firm.share, phone=firm.phone) for firm in firms),
        tuple(base.to_engine() for base in bases),
    )


@transaction.atomic
def store_fleet(fleet: engine.Fleet) -> None:
    """Add or update these firms, and replace their bases. Other firms stay, and so does a phone that is not given."""
    firms = {}
    for firm in fleet.subcontractors:
        values = {"name": firm.name, "share": firm.share, "active": True} | (
            {"phone": firm.phone} if firm.phone else {}
        )
        firms[firm.code], _ = Subcontractor.objects.update_or_create(code=firm.code, defaults=values)
    Base.objects.filter(subcontractor__in=firms.values()).exclude(code__in=fleet.base_by_id).delete()
    rows = [
        Base(
            subcontractor=firms[base.subcontractor],
            code=base.id,
            lat=base.point.lat,
            lon=base.point.lon,
            vehicles=list(base.vehicles),
            vehicle_limits=dict(base.vehicle_limits),
            postcodes=sorted(base.postcodes),
            opens=base.opens,
            closes=base.closes,
        )
        for base in fleet.bases
    ]
    changing = ["subcontractor", "lat", "lon", "vehicles", "vehicle_limits", "postcodes", "opens", "closes"]
    Base.objects.bulk_create(rows, update_conflicts=True, unique_fields=["code"], update_fields=changing)

"""Plan files, in JSON."""

import json
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from routing.errors import InputError, Message, Problem
from routing.files.plan_parsing import FORMAT, plan_from_json
from routing.files.text import decode, read_bytes
from routing.files.writing import write_text
from routing.model.charger import Charger
from routing.model.plan import Forecast, Plan, Ride, Route, Stop
from routing.review.fairness import Standing, standings
from routing.review.kpis import plan_kpis


def read_plan(path: Path) -> Plan:
    name = str(path)
    try:
        document = json.loads(decode(read_bytes(path), name))
    except json.JSONDecodeError as error:
        cause = Message("this is not a plan file, or it is cut off: {detail}", detail=error.msg)
        raise InputError(Problem(cause, name, error.lineno)) from error
    except RecursionError as error:
        raise InputError(Problem(Message("this is not a plan file"), name)) from error
    return plan_from_json(document, name)


def write_plan(plan: Plan, path: Path) -> None:
    write_text(path, json.dumps(plan_to_json(plan), ensure_ascii=False, allow_nan=False, indent=1) + "\n")


def plan_to_json(plan: Plan) -> dict[str, Any]:
    stamp, risks = plan.map, {key: risk for route in plan.routes for key, risk in route.late_risks.items()}
    return {
        "format": FORMAT,
        "date": plan.date.isoformat(),
        "mode": plan.mode.value,
        "map": {"name": stamp.name, "version": stamp.version, "approximate": stamp.approximate} if stamp else None,
        "kpis": plan_kpis(plan),
        "unplanned": [{"booking": u.booking, "cause": u.cause.value, "reason": str(u.reason)} for u in plan.unplanned],
        "warnings": [{"booking": w.booking, "kind": w.kind.value, "message": str(w.message)} for w in plan.warnings],
        "rules": plan.rules.to_dict(),
        "shares": dict(plan.shares),
        "subcontractors": {standing.subcontractor: _standing_to_json(standing) for standing in standings(plan)},
        "routes": [route_to_json(route, plan.rules.zone) for route in plan.routes],
        "rides": {key: _ride_to_json(ride, risks.get(key)) for key, ride in plan.rides.items()},
    }


def route_to_json(route: Route, zone: ZoneInfo) -> dict[str, Any]:
    return {
        "id": route.id,
        "subcontractor": route.subcontractor,
        "base": route.base,
        "vehicle": route.vehicle,
        "fee_cents": route.fee_cents,
        **({"overruled": route.overruled} if route.overruled else {}),
        "stops": [_stop_to_json(stop, zone) for stop in route.stops],
    }


def _stop_to_json(stop: Stop, zone: ZoneInfo) -> dict[str, Any]:
    return {
        "kind": stop.kind.value,
        "time": stop.time.astimezone(zone).isoformat(timespec="seconds"),
        "drive_s": stop.drive_s,
        "drive_m": stop.drive_m,
        **({} if stop.free_s is None else {"free_s": stop.free_s}),
        **({"booking": stop.booking} if stop.booking else {}),
        **({"ferries": list(stop.ferries)} if stop.ferries else {}),
        **({"to_road_m": stop.to_road_m} if stop.to_road_m else {}),
        **(_charge_to_json(stop.charger, stop.charge_s) if stop.charger else {}),
        **({"forecast": _forecast_to_json(stop.forecast)} if stop.forecast else {}),
    }


def _forecast_to_json(forecast: Forecast) -> dict[str, float]:
    return {name: getattr(forecast, name) for name in ("early_s", "late_s", "late_risk", "long_risk")}


def _charge_to_json(charger: Charger, seconds: int) -> dict[str, Any]:
    return {
        "charger": charger.id,
        "seconds": seconds,
        "kw": charger.kw,
        **charger.point._asdict(),
        "name": charger.name,
    }


def _ride_to_json(ride: Ride, late_risk: float | None) -> dict[str, Any]:
    values = {"direct_s": ride.direct_s, "free_s": ride.free_s, "paid_m": ride.paid_m, "late_risk": late_risk}
    return {key: value for key, value in values.items() if value is not None}


def _standing_to_json(standing: Standing) -> dict[str, Any]:
    return {
        "paid_km": standing.paid_m / 1000,
        "target_km": round(standing.target_m / 1000, 3),
        "outside_band": not standing.inside_band,
    }

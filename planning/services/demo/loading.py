import datetime as dt
import os
from dataclasses import replace

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from planning.models import Booking, PricingRule, Role, RuleSet, RunKind, Subcontractor, User
from planning.services.fleet.chargers import store_chargers
from planning.services.fleet.storage import store_fleet
from planning.services.plans.days import today
from planning.services.rules.rule_sets import default_rule_set, save_rule_set
from planning.services.runs.starting import queue_run, start_run
from routing.demo.days import made_up_day
from routing.demo.fleet import ELECTRIC_VAN_TYPE, made_up_fleet, with_electric_vans
from routing.model.battery import ELECTRIC_VAN
from routing.roads.store import BUILT_IN
from valys.environment import stored_secret

RIDES = 1000
SEARCH_S = 15
LOGINS = {"planner": Role.PLANNER, "manager": Role.MANAGER, "S01": Role.SUBCONTRACTOR}


def open_demo() -> str | None:
    """Load the demo into an empty database. Returns its password, or None if the database holds other work."""
    with transaction.atomic():
        if not any(model.objects.exists() for model in (User, Subcontractor, Booking)):
            _load(timezone.localdate() + dt.timedelta(days=1))
    if not (users := User.objects.filter(is_demo=True)):
        return None
    password = os.environ.get("VALYS_DEMO_PASSWORD") or stored_secret(settings.HOME / "demo_password", size=9)
    users.update(is_active=True)
    for user in users:
        if not user.password or not user.check_password(password):  # setting it again would end every session
            user.set_password(password)
            user.save(update_fields=["password"])
    return password


def close_demo() -> None:
    """Its password is printed and shared, so its logins work only while the demo is served."""
    User.objects.filter(is_demo=True).update(is_active=False)


def _load(date: dt.date) -> None:
    fleet = with_electric_vans(made_up_fleet())
    store_fleet(fleet)
    store_chargers(fleet.chargers)
    default_rule_set()
    for rule_set in RuleSet.objects.all():
        _add_electric_vans(rule_set)
    for name, role in LOGINS.items():
        firm = Subcontractor.objects.get(code=name) if role == Role.SUBCONTRACTOR else None
        User.objects.create(username=name, role=role, subcontractor=firm, is_demo=True)
    PricingRule.objects.create(valid_from=dt.date(date.year - 1, 1, 1))
    Booking.objects.bulk_create(map(Booking.from_engine, made_up_day(date, RIDES, seed=0)))
    start_run(date, search_s=SEARCH_S, map_name=BUILT_IN, publish=True)
    queue_run(kind=RunKind.DEMO_HISTORY, service_day=date, settings={"under_way": str(today())}, search_s=0)


def _add_electric_vans(rule_set: RuleSet) -> None:
    rules = rule_set.to_engine()
    vehicles = {**rules.vehicles, ELECTRIC_VAN_TYPE: rules.vehicles["van"]}
    rule_set.settings = replace(rules, vehicles=vehicles, electric={ELECTRIC_VAN_TYPE: ELECTRIC_VAN}).to_dict()
    save_rule_set(rule_set)

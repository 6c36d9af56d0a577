"""Making a draft the plan that subcontractors drive."""

from django.db.models import Min
from django.utils import timezone

from planning.messages import Conflict
from planning.models import Plan, PlanStatus, Route, User
from planning.services.plans.answers import carry_answers
from planning.services.plans.figures import store_published_figures
from planning.services.plans.numbering import codes_after, next_version, rides_by_code
from routing.errors import Message


def hold_for_publishing(plan: Plan, revision: int | None) -> tuple[Plan, Plan | None]:
    """Lock the day's plans for the rest of the transaction. Returns the draft, and the version that it replaces."""
    plans = Plan.objects.select_for_update().filter(service_day=plan.service_day).order_by("pk").in_bulk()
    draft = plans.get(plan.pk)
    if draft is None or not draft.is_draft or revision not in (None, draft.revision):
        raise Conflict(Message("Somebody else has changed or published this plan. Look at it again first."))
    previous = next((row for row in plans.values() if row.status == PlanStatus.PUBLISHED), None)
    if _published_origin(draft) not in (None, previous):
        raise Conflict(Message("A newer version was published after this draft was begun. Start from that version."))
    return draft, previous


def make_version(draft: Plan, previous: Plan | None, user: User | None, *, unplanned: int) -> None:
    """The routes that are the same move on from the previous version, with their ids and their answers."""
    version = next_version(draft.service_day)
    draft.own_routes.filter(dropped_from=draft).delete()
    staying: list[int] = []
    if previous:
        if _published_origin(draft) is None:
            _renumber(draft, previous)
        staying = _merge_twins(draft, previous)
        carry_answers(list(draft.own_routes.all()), draft.service_day)
    draft.own_routes.update(first_version=version)
    if previous:
        Route.objects.filter(pk__in=staying).update(plan=draft)
        if draft.basis:
            previous.own_routes.exclude(dropped_from=draft).update(plan=draft)
        previous.status = PlanStatus.SUPERSEDED
        previous.save(update_fields=["status"])
    draft.dropped_routes.clear()
    draft.status, draft.version, draft.name = PlanStatus.PUBLISHED, version, ""
    draft.published_at, draft.published_by = timezone.now(), user
    draft.save()
    store_published_figures(draft, previous, unplanned)


def _published_origin(draft: Plan) -> Plan | None:
    """The version that a draft goes on from, by way of any other drafts."""
    ancestor: Plan | None = draft
    while ancestor and ancestor.is_draft:
        ancestor = ancestor.parent
    return ancestor


def _renumber(draft: Plan, previous: Plan) -> None:
    """A draft that was planned afresh may have codes that subcontractors know for other passengers."""
    day = Plan.objects.filter(service_day=draft.service_day)
    knew_the_codes = draft.created_at > day.aggregate(first=Min("published_at"))["first"]
    seen = set(Route.objects.filter(plan__in=day, first_version__gt=0).values_list("code", flat=True))
    rides, earlier = rides_by_code(draft.routes), rides_by_code(previous.routes)
    same_rides = set(earlier.values())
    routes = [route for route in draft.routes.order_by("code") if route.code in seen or rides[route.code] in same_rides]
    wishes = [(route.code if knew_the_codes else "", rides[route.code]) for route in routes]
    for route, code in zip(routes, codes_after(earlier, wishes, draft.service_day), strict=True):
        if code != route.code:
            Route.objects.filter(pk=route.pk).update(code=code)


def _merge_twins(draft: Plan, previous: Plan) -> list[int]:
    """Delete the draft's own rows that the previous version has too. Returns the ids of those that take their place."""
    own = {(route.code, route.fingerprint): route for route in draft.own_routes.only("code", "fingerprint", "pinned")}
    namesakes = previous.own_routes.filter(code__in=draft.own_routes.values("code"))
    earlier = {(code, digest): pk for code, digest, pk in namesakes.values_list("code", "fingerprint", "pk")}
    twins = {earlier[key]: own[key] for key in own.keys() & earlier.keys()}
    Route.objects.filter(pk__in=[pk for pk, route in twins.items() if route.pinned]).update(pinned=True)
    Route.objects.filter(pk__in=[route.pk for route in twins.values()]).delete()
    return list(twins)

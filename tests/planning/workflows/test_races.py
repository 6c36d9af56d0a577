"""Two people act on one day at the same moment: one comes first, and the other is told."""

from functools import partial

import pytest

from planning.messages import Conflict
from planning.models import Acceptance, Plan, PlanStatus
from planning.services.editing.applying import apply_edit, pin
from planning.services.editing.proposals import Edit, EditKind
from planning.services.plans.answers import reject
from planning.services.plans.storage import copy_as_draft
from planning.services.workflows.publishing import publish
from tests.factories import make_plan, make_user
from tests.racing import race

pytestmark = pytest.mark.django_db(transaction=True)


def refused(outcomes):
    return [isinstance(outcome, Conflict) for outcome in outcomes]


def give_away(plan, route):
    edit = Edit(EditKind.GIVE, route=route, firm="S03")
    return lambda: apply_edit(plan, edit, None, revision=plan.revision, reason="Asked")


def test_of_two_edits_to_a_published_plan_one_starts_the_next_version(quiet_day):
    outcomes = race(give_away(quiet_day, "R0001"), give_away(quiet_day, "R0002"))
    assert sorted(refused(outcomes)) == [False, True]
    assert Plan.objects.get(status=PlanStatus.DRAFT).routes.filter(subcontractor__code="S03").count() == 1


def test_of_two_edits_to_a_draft_one_is_applied():
    draft, user = make_plan(published=False), make_user("planner")
    outcomes = race(
        *(partial(pin, draft, code, user, pinned=True, revision=draft.revision) for code in ("R0001", "R0002"))
    )
    assert sorted(refused(outcomes)) == [False, True]
    assert draft.routes.filter(pinned=True).count() == 1


def test_a_draft_that_two_planners_publish_becomes_one_version():
    draft = copy_as_draft(make_plan())
    outcomes = race(*(partial(publish, Plan.objects.get(pk=draft.pk)) for _ in range(2)))
    assert sorted(refused(outcomes)) == [False, True]
    assert Plan.objects.published().get().version == 2


def test_of_two_drafts_of_one_version_one_is_published():
    plan = make_plan()
    outcomes = race(*(partial(publish, copy_as_draft(plan)) for _ in range(2)))
    assert sorted(refused(outcomes)) == [False, True]
    assert Plan.objects.published().get().version == 2


def test_a_draft_is_never_edited_after_it_was_published():
    draft, user = make_plan(published=False), make_user("planner")
    seen = draft.revision
    outcomes = race(
        partial(publish, draft, revision=seen), partial(pin, draft, "R0001", user, pinned=True, revision=seen)
    )
    publishing_was_refused, _ = refused(outcomes)
    draft.refresh_from_db()
    assert draft.is_draft == publishing_was_refused
    # A pin that comes second is one on the published plan, which is allowed and is no edit to undo.
    assert draft.history.filter(snapshot__isnull=False).exists() == draft.is_draft


def test_a_rejection_reaches_the_next_version_or_is_refused():
    plan, firm = make_plan(), make_user("S01")
    route, draft = plan.routes.get(code="R0001"), copy_as_draft(plan)
    _, was_refused = refused(race(partial(publish, draft), partial(reject, route, firm, "No driver")))
    assert draft.routes.get(code="R0001").acceptance == (Acceptance.OPEN if was_refused else Acceptance.REJECTED)

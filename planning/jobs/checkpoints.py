"""The best plan of a run so far, from which a later attempt goes on."""

import json
import logging
import zlib
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet

from planning.models import Checkpoint, Run
from routing.files.plan_parsing import plan_from_json
from routing.files.plans import plan_to_json
from routing.model.plan import Plan
from routing.search.annealing import WARM_START
from routing.search.settings import SearchSettings

log = logging.getLogger(__name__)


class StartingPoint(NamedTuple):
    plan: Plan | None  # an earlier attempt's best
    search: SearchSettings
    done: float  # the part of the search that earlier attempts did


def store_checkpoint(held: QuerySet[Run], plan: Plan, done: float) -> None:
    packed = zlib.compress(json.dumps(plan_to_json(plan)).encode(), 1)
    with transaction.atomic():
        if run := held.select_for_update().first():
            Checkpoint(run=run, plan=packed, done=done).save()


def starting_point(run: Run) -> StartingPoint:
    """The engine keeps only those routes that still hold, so bookings may have changed since the checkpoint."""
    if (stored := Checkpoint.objects.filter(run=run).first()) is None:
        return StartingPoint(None, SearchSettings(seconds=run.search_s, seed=run.seed), 0)
    log.info("Run resumed", extra={"facts": {"run": run.pk, "done": round(stored.done, 2)}})
    first = WARM_START if run.source else 0
    cooled = first + stored.done * (1 - first)
    search = SearchSettings(seconds=run.search_s * (1 - stored.done), seed=run.seed, cooled=cooled)
    return StartingPoint(plan_from_json(json.loads(zlib.decompress(stored.plan)), "checkpoint"), search, stored.done)

from huey import crontab
from huey.contrib.djhuey import db_periodic_task

from planning.services.cutoff import plan_what_is_due, tell_planners


@db_periodic_task(crontab())
def keep_the_cutoff() -> None:
    plan_what_is_due()
    tell_planners()

"""What the worker does by the clock."""

from django.core.management import call_command
from huey import crontab
from huey.contrib.djhuey import db_periodic_task

from planning.services.accounts.submissions import delete_old_submissions
from planning.services.delivery.call_service import send_moved_pickups
from planning.services.delivery.deliveries import send_due
from planning.services.demo.driving import keep_driving
from planning.services.imports.uploads import delete_old_uploads
from planning.services.plans.figures import recount_days_under_way
from planning.services.privacy.erasing import erase_expired
from planning.services.reports.punctuality import tally_closed_days
from planning.services.workflows.cutoff import plan_what_is_due, tell_planners


@db_periodic_task(crontab())
def keep_the_cutoff() -> None:
    plan_what_is_due()
    tell_planners()


@db_periodic_task(crontab())
def retry_deliveries() -> None:
    send_due()


@db_periodic_task(crontab(minute="17"))
def erase() -> None:
    """Hourly, so that no downtime makes it skip a day."""
    erase_expired()
    call_command("clearsessions")


@db_periodic_task(crontab(minute="17"))
def delete_abandoned_uploads() -> None:
    delete_old_uploads()
    delete_old_submissions()


@db_periodic_task(crontab())
def call_about_moved_pickups() -> None:
    send_moved_pickups()


@db_periodic_task(crontab(minute="*/10"))
def tally_punctuality() -> None:
    tally_closed_days()


@db_periodic_task(crontab())
def drive_the_demo() -> None:
    keep_driving()


@db_periodic_task(crontab())
def recount_unplanned_rides() -> None:
    recount_days_under_way()

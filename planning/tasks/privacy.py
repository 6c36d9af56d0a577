from django.core.management import call_command
from huey import crontab
from huey.contrib.djhuey import db_periodic_task

from planning.privacy.erasing import erase_expired


@db_periodic_task(crontab(minute="17"))
def erase() -> None:
    """Hourly, so that no downtime makes it skip a day."""
    erase_expired()
    call_command("clearsessions")

from huey import crontab
from huey.contrib.djhuey import db_periodic_task, db_task

from planning.services.deliveries import send_due


@db_task()
def deliver() -> None:
    send_due()


@db_periodic_task(crontab())
def retry_deliveries() -> None:
    send_due()

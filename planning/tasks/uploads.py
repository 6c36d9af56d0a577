from huey import crontab
from huey.contrib.djhuey import db_periodic_task

from planning.services.imports.uploads import delete_old_uploads


@db_periodic_task(crontab(minute="17"))
def delete_abandoned_uploads() -> None:
    delete_old_uploads()

from typing import Any

from planning.management.database import DatabaseCommand, bring_up_to_date
from planning.services.privacy.erasing import erase_expired


class Command(DatabaseCommand):
    help = "Erases the passengers' details that are past the retention period. A worker does so every hour."

    def handle(self, **options: Any) -> None:
        bring_up_to_date()
        self.stdout.write(f"Erased the details of {erase_expired():,} bookings.")

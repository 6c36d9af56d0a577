from typing import Any

from django.core.management.base import BaseCommand, CommandError


class Command(BaseCommand):
    help = "For developers: brings the Dutch .po file in step with the source, and compiles it."
    requires_system_checks = ()

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            from planning import catalogue
        except ModuleNotFoundError as error:
            raise CommandError(f"This needs {error.name}, which comes with the dev extra.") from error

        current = catalogue.current_catalogue()
        catalogue.store(current)
        if missing := catalogue.untranslated(current):
            raise CommandError("\n  ".join([f"Translate these in {catalogue.PO_FILE}, then run this again:", *missing]))
        self.stdout.write(f"All {len(current)} texts are translated and compiled.")

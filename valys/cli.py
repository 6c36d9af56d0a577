import gc
import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    gc.set_threshold(20_000)  # starting, a migration or a large download makes a million objects, and little garbage
    os.environ["DJANGO_SETTINGS_MODULE"] = "valys.settings"
    execute_from_command_line(sys.argv)

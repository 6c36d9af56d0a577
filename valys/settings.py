"""All settings. What an operator may change comes from the environment."""

import os
from pathlib import Path
from typing import Any

import dj_database_url

from routing.home import valys_home
from valys.environment import flag, stored_secret, words

ROOT = Path(__file__).resolve().parent.parent
HOME = valys_home()
HOME.mkdir(mode=0o700, parents=True, exist_ok=True)

DEBUG = flag("VALYS_DEBUG")
SECRET_KEY = os.environ.get("VALYS_SECRET_KEY") or stored_secret(HOME / "secret_key")
ALLOWED_HOSTS = words("VALYS_HOSTS", "localhost 127.0.0.1 [::1]")

INSTALLED_APPS = [
    "planning",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_bootstrap5",
    "django_htmx",
    "django_tables2",
    "js_lib_bootstrap5",
    "js_lib_leaflet",
    "lucide",
]

SQLITE = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": HOME / "valys.sqlite3",
    # Pages read while the engine writes, and a writer waits its turn instead of failing halfway.
    "OPTIONS": {"init_command": "PRAGMA journal_mode=WAL", "transaction_mode": "IMMEDIATE", "timeout": 30},
}
DATABASES: dict[str, Any] = {"default": dj_database_url.config() or SQLITE}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TIME_ZONE = "Europe/Amsterdam"
LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("nl", "Nederlands")]

STATIC_URL = "/static/"
STATICFILES_DIRS = [ROOT / "static"]
SERVESTATIC_USE_FINDERS = True  # no collectstatic step

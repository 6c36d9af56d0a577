"""All settings. What an operator may change comes from the environment."""

import os
from pathlib import Path
from typing import Any

import dj_database_url
from csp.constants import NONE, SELF

from routing.home import valys_home
from valys.api_settings import REST_FRAMEWORK, REST_KNOX, SPECTACULAR_SETTINGS  # noqa: F401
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
    "csp",
    "django_bootstrap5",
    "django_htmx",
    "django_tables2",
    "js_lib_bootstrap5",
    "js_lib_leaflet",
    "lucide",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]
ROOT_URLCONF = "valys.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ROOT / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
DJANGO_TABLES2_TEMPLATE = "partials/table.html"
BOOTSTRAP5 = {"set_placeholder": False, "success_css_class": "", "server_side_validation": True}

AUTH_USER_MODEL = "planning.User"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"

SQLITE = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": HOME / "valys.sqlite3",
    # Pages read while the engine writes, and a writer waits its turn instead of failing halfway.
    "OPTIONS": {"init_command": "PRAGMA journal_mode=WAL", "transaction_mode": "IMMEDIATE", "timeout": 30},
}
DATABASES: dict[str, Any] = {"default": dj_database_url.config() if os.environ.get("DATABASE_URL") else SQLITE}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

HUEY: dict[str, Any] = {
    "name": "valys",
    "huey_class": "huey.SqliteHuey",
    "filename": str(HOME / "queue.sqlite3"),
    "immediate": False,
    "results": False,
}

MAP_NAME = os.environ.get("VALYS_MAP", "")  # empty: the first imported map by name, or else the built-in one
TILE_LAYERS = {  # name: (address, credit)
    "PDOK": (
        "https://service.pdok.nl/brt/achtergrondkaart/wmts/v2_0/grijs/EPSG:3857/{z}/{x}/{y}.png",
        "&copy; Kadaster",
    ),
    "OpenStreetMap": ("https://tile.openstreetmap.org/{z}/{x}/{y}.png", "&copy; OpenStreetMap contributors"),
}
CONTENT_SECURITY_POLICY: dict[str, Any] = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:", *("/".join(address.split("/")[:3]) for address, _ in TILE_LAYERS.values())],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

TIME_ZONE = "Europe/Amsterdam"
LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("nl", "Nederlands")]

STATIC_URL = "/static/"
STATICFILES_DIRS = [ROOT / "static"]

LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}},
}

"""All settings. What an operator may change comes from the environment."""

import datetime as dt
import os
from pathlib import Path
from typing import Any

from csp.constants import NONE, SELF

from routing.home import valys_home
from valys import backends, logs
from valys.api_settings import REST_FRAMEWORK, REST_KNOX, SPECTACULAR_SETTINGS  # noqa: F401
from valys.environment import address, choice, flag, stored_secret, whole_number, words

ROOT = Path(__file__).resolve().parent.parent
ASSETS = ROOT / "valys" if (ROOT / "valys" / "templates").is_dir() else ROOT  # a wheel has them inside the package
PAGES = ROOT / "planning" / "pages"
HOME = valys_home()
HOME.mkdir(mode=0o700, parents=True, exist_ok=True)

DEBUG = flag("VALYS_DEBUG")
SECRET_KEY = os.environ.get("VALYS_SECRET_KEY") or stored_secret(HOME / "secret_key")

_public = address("VALYS_URL", "https", "http")  # where users reach the dashboard
PUBLIC_URL = f"{_public.scheme}://{_public.netloc.lower()}" if _public else ""
ALLOWED_HOSTS = words("VALYS_HOSTS", "localhost 127.0.0.1 [::1]") + ([_public.hostname or ""] if _public else [])
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []

PRODUCTION = PUBLIC_URL.startswith("https:")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = PRODUCTION
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = PRODUCTION
SECURE_HSTS_SECONDS = 365 * 86_400 if PRODUCTION else 0
SECURE_REDIRECT_EXEMPT = ["^healthz$"]  # a monitor asks each process directly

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
    "js_lib_bootstrap5",
    "js_lib_leaflet",
    "lucide",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
]
MIDDLEWARE = [
    "valys.logs.log_requests",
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
    "planning.pages.site.outage.DatabaseOutage",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "valys.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["planning.pages.builtins"],
            "libraries": {"ui": "planning.pages.tags"}
            | {tags.parent.name: f"planning.pages.{tags.parent.name}.tags" for tags in PAGES.glob("*/tags.py")},
        },
    }
]
BOOTSTRAP5 = {"set_placeholder": False, "field_renderers": {"default": "planning.widgets.FieldRenderer"}}

AUTH_USER_MODEL = "planning.User"
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword", "UserAttributeSimilarity")
]
PASSWORD_RESET_TIMEOUT = 86_400
OTP_TOTP_ISSUER = "Valys"
API_REQUESTS_A_MINUTE = whole_number("VALYS_API_RATE", 1200)

# By name and address together: a stranger cannot lock a planner out, nor one colleague a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = dt.timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"

DATABASES = {"default": backends.database(HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
HUEY = backends.queue(HOME)
CACHES = {"default": backends.cache()}

globals().update(backends.mail())
SENDS_MAIL = bool(os.environ.get("VALYS_SMTP_URL"))
DEFAULT_FROM_EMAIL = os.environ.get("VALYS_MAIL_FROM") or f"valys@{_public.hostname if _public else 'localhost'}"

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
        "img-src": [SELF, "data:", *("/".join(tiles.split("/")[:3]) for tiles, _ in TILE_LAYERS.values())],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

TIME_ZONE = "Europe/Amsterdam"
LANGUAGE_CODE = choice("VALYS_LANGUAGE", "en", "en", "nl")  # where no browser asks for one, as in e-mail
LANGUAGES = [("en", "English"), ("nl", "Nederlands")]

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]

LOGGING = logs.configuration(choice("VALYS_LOG", "info" if PRODUCTION else "warning", "info", "warning", "error"))

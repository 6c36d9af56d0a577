"""The database, queue, cache and mail server: under VALYS_HOME, or else what the environment names."""

import os
import socket
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import dj_database_url

from valys.environment import address, refuse

CONNECTIONS_A_PROCESS = 16
PATIENCE_S = 10
SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


def redis_url() -> str:
    return os.environ["REDIS_URL"] if address("REDIS_URL", "redis", "rediss") else ""


def database(home: Path) -> dict[str, Any]:
    if not address("DATABASE_URL", "postgres", "postgresql", needs_host=False):
        return sqlite(home / "valys.sqlite3")
    try:
        # The health check drops connections that a restart of the server has broken.
        config = dj_database_url.config(conn_health_checks=True)
    except ValueError:
        refuse("DATABASE_URL", "cannot be read. Percent-encode the special characters in its password")
    # Opening a connection costs more than most requests do.
    pool = {"min_size": 1, "max_size": CONNECTIONS_A_PROCESS, "timeout": PATIENCE_S, "reconnect_timeout": 3}
    process = f"valys {os.getpid()} {socket.gethostname()}"  # a restore tells its own connections from others' by it
    options = {"pool": pool, "connect_timeout": PATIENCE_S, **config.get("OPTIONS", {}), "application_name": process}
    return {**config, "OPTIONS": options}


def sqlite(path: Path) -> dict[str, Any]:
    # Pages read while the engine writes, a writer waits its turn, and what is erased is overwritten.
    start = "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON"
    options = {"init_command": start, "transaction_mode": "IMMEDIATE", "timeout": 30}
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": options}


def queue(home: Path) -> dict[str, Any]:
    common = {"name": "valys", "immediate": False, "results": False}
    if url := redis_url():
        return common | {"huey_class": "huey.RedisHuey", "connection": {"url": url}}
    return common | {"huey_class": "huey.SqliteHuey", "filename": str(home / "queue.sqlite3")}


def cache() -> dict[str, Any]:
    if url := redis_url():
        options = {"socket_connect_timeout": 1, "socket_timeout": 1}
        return {"BACKEND": "django.core.cache.backends.redis.RedisCache", "LOCATION": url, "OPTIONS": options}
    return {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 10_000}}


def mail() -> dict[str, Any]:
    """Django's e-mail settings. With no server, mail is dropped: printing it would put names in the log."""
    if not (server := address("VALYS_SMTP_URL", *SMTP_PORTS)):
        return {"EMAIL_BACKEND": "django.core.mail.backends.dummy.EmailBackend"}
    return {
        "EMAIL_HOST": server.hostname,
        "EMAIL_PORT": server.port or SMTP_PORTS[server.scheme],
        "EMAIL_HOST_USER": unquote(server.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(server.password or ""),
        "EMAIL_USE_TLS": server.scheme == "smtp+starttls",
        "EMAIL_USE_SSL": server.scheme == "smtps",
        "EMAIL_TIMEOUT": PATIENCE_S,
    }

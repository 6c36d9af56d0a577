import gc
import os
import shutil
from contextlib import closing
from copy import copy
from functools import lru_cache
from pathlib import Path
from unittest.mock import patch

import pytest
from django.core.cache import cache
from django.db import DataError, connection, connections, models
from django.db.models.signals import post_migrate
from django.test import Client
from django.urls import get_resolver

from tests.browser import NO_CHROMIUM, Browser, SharedChromium, serving
from tests.factories import make_plan, make_user
from tests.prepared import migrated_database, prepare


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """tests/settings.py has named this process's database already."""


@pytest.fixture(scope="session")
def django_db_keepdb():
    """On SQLite the tests start from a copy. On PostgreSQL they migrate."""
    if is_sqlite := connection.vendor == "sqlite":
        connection.close()
        shutil.copy(migrated_database(), connection.settings_dict["NAME"])
    return is_sqlite


@pytest.fixture(scope="session", autouse=True)
def strings_held_to_their_columns():
    """PostgreSQL refuses a string that is too long. SQLite would store it, and hide the fault."""
    prepare_to_save = models.CharField.get_db_prep_save

    def refuse_if_too_long(field, value, connection):
        if isinstance(value, str) and field.max_length and len(value) > field.max_length:
            raise DataError(f"{value!r} is too long for {field}")
        return prepare_to_save(field, value, connection)

    with patch.object(models.CharField, "get_db_prep_save", refuse_if_too_long):
        yield


@pytest.fixture(scope="session", autouse=True)
def no_permissions():
    """Django would make its own anew after each flush. The product goes by roles, and reads none."""
    post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")


@pytest.fixture(autouse=True)
def fresh_rate_limits():
    """They are counted by user number, and every test's users get the same numbers."""
    cache.clear()


@pytest.fixture
def client_of(db):
    """`client_of("planner")`, `client_of("S01")`: a test client that is logged in."""

    def logged_in(name):
        client = Client()
        client.force_login(make_user(name))
        return client

    return logged_in


@pytest.fixture
def hasty_client_of(client_of, settings, monkeypatch):
    """For thousands of requests, each of which is spared finding its view and reading its session."""
    settings.API_REQUESTS_A_MINUTE = 1_000_000
    users = {}
    monkeypatch.setattr(get_resolver(), "resolve", lru_cache(get_resolver().resolve))

    def logged_in(name):
        client = client_of(name)
        users[client.session.session_key] = make_user(name)
        monkeypatch.setattr("django.contrib.auth.get_user", lambda request: copy(users[request.session.session_key]))
        return client

    return logged_in


@pytest.fixture
def planner(client_of):
    return client_of("planner")


@pytest.fixture
def published_plan(db):
    return make_plan()


@pytest.fixture(scope="session")
def shared_chromium():
    with closing(SharedChromium()) as shared:
        yield shared


@pytest.fixture
def browser(shared_chromium, transactional_db, monkeypatch):
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")  # Playwright's loop runs while the test uses the ORM
    from valys.asgi import application

    with serving(application) as url, shared_chromium.in_use() as chromium:
        session = Browser(chromium, url)
        yield session
        connections.close_all()
    assert session.problems == []


def pytest_addoption(parser):
    parser.addoption("--suti-schema", help="the path of SUTI_Message.xsd, which the project may not ship")
    parser.addoption("--steps", type=int, help="how many steps the state machine takes at least")
    parser.addoption("--steps-seed", type=int, default=0, help="its first seed")


def pytest_collection_finish():
    gc.freeze()  # or each full collection walks all that was imported


def pytest_sessionfinish():
    gc.freeze()  # pytest and Python both collect on the way out


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.parent.name != "stored")  # they are long, and would keep the end waiting


def pytest_itemcollected(item):
    if "browser" in item.fixturenames:
        item.add_marker("browser")


@pytest.hookimpl(tryfirst=True)
def pytest_xdist_auto_num_workers(config):
    """One more than there are cores, since some tests wait. For a few files, more cost more than they save."""
    return os.cpu_count() + 1 if any(Path(argument).is_dir() for argument in config.args) else 0


def pytest_xdist_setupnodes():
    prepare()


def pytest_unconfigure(config):
    terminal = config.pluginmanager.get_plugin("terminalreporter")
    reports = terminal.stats.get("skipped", []) if terminal else []
    if skipped := sorted(report.nodeid for report in reports if NO_CHROMIUM in str(report.longrepr)):
        terminal.line("\nThese tests were skipped, because Chromium was not found:", yellow=True)
        terminal.line("\n".join(f"  {name}" for name in skipped))
        terminal.line("Put chromium or google-chrome on the PATH. On Debian: apt-get install chromium", yellow=True)

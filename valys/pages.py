"""Django's request handling on a few lasting threads.

Django's own ASGI handler gives each request a new thread and a new connection, and changes threads twice for each
middleware. Under load, dozens of those threads then fight over the GIL while one of them holds SQLite's write lock.
Here requests wait in line instead.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIHandler
from django.db import connection

THREADS = 8  # enough that a few slow reports hold up nobody


class Pages(ASGIHandler):
    def __init__(self) -> None:
        self.load_middleware(is_async=False)
        threads = ThreadPoolExecutor(THREADS, thread_name_prefix="pages")
        self._respond_in_turn = sync_to_async(self._respond, thread_sensitive=False, executor=threads)

    async def run_get_response(self, request: Any) -> Any:
        return await self._respond_in_turn(request)

    def _respond(self, request: Any) -> Any:
        try:
            return self.get_response(request)
        finally:
            if connection.vendor != "sqlite" or connection.errors_occurred:  # PostgreSQL's goes back to its pool
                connection.close()

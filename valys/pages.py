"""Django's request handling on a few lasting threads.

Django's own ASGI handler gives each request a new thread and a new connection, and changes threads twice for each
middleware. Under load, dozens of those threads then fight over the GIL while one of them holds SQLite's write lock.
Here requests wait in line instead, and change threads once.
"""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import IO, Any

from asgiref.sync import sync_to_async
from django.core.exceptions import RequestAborted
from django.core.handlers.asgi import ASGIHandler, get_script_prefix
from django.db import connection
from django.urls import set_script_prefix

THREADS = 8  # enough that a few slow reports hold up nobody


class Pages(ASGIHandler):
    def __init__(self) -> None:
        self.load_middleware(is_async=False)
        threads = ThreadPoolExecutor(THREADS, thread_name_prefix="pages")
        self._respond_in_turn = sync_to_async(self._respond, thread_sensitive=False, executor=threads)

    async def handle(self, scope: Any, receive: Any, send: Any) -> None:
        try:
            body = await self.read_body(receive)
        except RequestAborted:
            return
        with body, closing(await self._respond_in_turn(scope, body)) as response:
            await self.send_response(response, send)

    def _respond(self, scope: Any, body: IO[bytes]) -> Any:
        set_script_prefix(get_script_prefix(scope))
        request, refusal = self.create_request(scope, body)
        try:
            return refusal if request is None else self.get_response(request)
        finally:
            if connection.vendor != "sqlite" or connection.errors_occurred:  # PostgreSQL's goes back to its pool
                connection.close()

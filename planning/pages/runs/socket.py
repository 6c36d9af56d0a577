"""A run's progress over a websocket. It is read from the run's row, so no message broker is needed."""

import asyncio
from typing import Any
from urllib.parse import parse_qs

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncJsonWebsocketConsumer
from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation

from planning.access import PLANNERS, role_of
from planning.models import Run, User
from planning.pages.runs.views import progress_context

READ_EVERY_S = 0.5


class RunConsumer(AsyncJsonWebsocketConsumer):
    roles = PLANNERS
    following: asyncio.Task[None] | None = None

    async def connect(self) -> None:
        if role_of(self.scope["user"]) not in self.roles or await self._read() is None:
            await self.close()
            return
        await self.accept()
        self.following = asyncio.create_task(self._follow())

    async def receive(self, *args: Any, **kwargs: Any) -> None:
        """The browser has nothing to say."""

    async def disconnect(self, code: int) -> None:
        if self.following:
            self.following.cancel()

    async def _follow(self) -> None:
        sent = None
        try:
            while progress := await self._read():
                if progress != sent:
                    await self.send_json(sent := progress)
                if progress["finished"]:
                    break
                await asyncio.sleep(READ_EVERY_S)
        except Exception:
            await self.close()  # the page then connects again
            raise
        await self.close()

    @database_sync_to_async
    def _read(self) -> dict[str, Any] | None:
        if not self._still_has_access():
            return None
        runs = Run.objects.visible_to(self.scope["user"]).planning()
        if (run := runs.filter(pk=self.scope["url_route"]["kwargs"]["run_id"]).first()) is None:
            return None
        asked = parse_qs(self.scope["query_string"].decode("latin-1")).get("language", [""])[0]
        with translation.override(asked if asked in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE):
            html = render_to_string("runs/progress.html", progress_context(run))
        return {
            "state": run.state,
            "stage": run.stage,
            "done": run.stage_done,
            "finished": run.is_finished,
            "html": html,
        }

    def _still_has_access(self) -> bool:
        """The user was looked up when the socket opened, which may be an hour ago."""
        then, session = self.scope["user"], self.scope.get("session")
        now = User.objects.filter(pk=then.pk).first()
        if now is None or (now.access, now.get_session_auth_hash()) != (then.access, then.get_session_auth_hash()):
            return False
        return session is None or session.exists(session.session_key)

"""The API's rate limit."""

import time
from typing import Any

from django.conf import settings
from redis import RedisError
from rest_framework.throttling import BaseThrottle

from planning.cache import cache

WINDOW_S = 60


class RateLimit(BaseThrottle):
    """Counts a user's requests in each minute. The stock throttle loses counts when requests overlap."""

    def allow_request(self, request: Any, view: Any) -> bool:
        caller = request.user.pk or request.META.get("REMOTE_ADDR")
        key = f"requests-{caller}-{time.time() // WINDOW_S:.0f}"
        try:
            count = _count(key)
        except (RedisError, ValueError):  # Redis is away, or came back empty; drivers still need their routes
            return True
        return count <= settings.API_REQUESTS_A_MINUTE

    def wait(self) -> float:
        return WINDOW_S - time.time() % WINDOW_S


def _count(key: str) -> int:
    try:
        return cache.incr(key)
    except ValueError:  # the first of this minute
        return 1 if cache.add(key, 1, 2 * WINDOW_S) else cache.incr(key)

"""The cache, for the whole process. Django's own `cache` would connect to Redis anew for every request under ASGI."""

from django.core.cache import caches

cache = caches.create_connection("default")

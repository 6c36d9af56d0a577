"""The web server's entry point: static files, pages and websockets."""

import os

import django
from channels.auth import AuthMiddlewareStack
from channels.routing import ProtocolTypeRouter, URLRouter
from channels.security.websocket import OriginValidator
from django.conf import settings
from django.contrib.staticfiles.finders import get_finders
from servestatic import ServeStaticASGI

from valys.pages import Pages


def _application() -> ProtocolTypeRouter:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "valys.settings")
    django.setup(set_prefix=False)
    pages = ServeStaticASGI(Pages(), autorefresh=settings.DEBUG, max_age=0 if settings.DEBUG else 60)
    # Files are served from where they are installed, so that there is no collectstatic step.
    for finder in get_finders():
        for storage in getattr(finder, "storages", {}).values():
            pages.add_files(storage.location, prefix=settings.STATIC_URL)

    from planning.urls import websocket_urlpatterns  # its models need Django set up

    # A browser sends its cookies with a websocket that any site opens, so only our own pages may open one.
    origins = [settings.PUBLIC_URL] if settings.PRODUCTION else settings.ALLOWED_HOSTS
    sockets = OriginValidator(AuthMiddlewareStack(URLRouter(websocket_urlpatterns)), origins)
    return ProtocolTypeRouter({"http": pages, "websocket": sockets})


application = _application()

"""Who may open which address. Which rows they then see is decided by `visible_to`."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django_htmx.http import HttpResponseClientRefresh
from django_htmx.middleware import HtmxDetails

from planning.models import Role, User
from planning.models.user import PLANNERS

STRANGER = "stranger"
ADMINISTRATORS = (Role.ADMINISTRATOR,)
MANAGERS = (*PLANNERS, Role.MANAGER)
FIRMS = (Role.SUBCONTRACTOR,)
SIGNED_IN = tuple(Role)
EVERYONE = (*SIGNED_IN, STRANGER)

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


class Request(HttpRequest):
    """What a view behind `allow` receives."""

    user: User
    htmx: HtmxDetails


def role_of(user: Any) -> str:
    return user.role if user.is_active else STRANGER


def allow(*roles: str) -> Callable[[View], View]:
    """State and enforce a view's roles. An API view or a websocket consumer has a `roles` attribute instead."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if STRANGER in roles or role_of(request.user) in roles:
                response = view(request, *args, **kwargs)
                response.headers.setdefault("Cache-Control", "no-store")  # or Back shows options that no longer hold
                return response
            if request.user.is_authenticated:
                raise PermissionDenied
            if request.htmx:  # or the login page would land inside a part of the page
                return HttpResponseClientRefresh()
            return redirect_to_login(request.get_full_path())

        guarded.roles = roles  # type: ignore[attr-defined]
        return cast(View, guarded)

    return decorate


def roles_of(view: Any) -> tuple[str, ...] | None:
    """The roles that a URL's view states, if it states any."""
    owners = (view, getattr(view, "cls", None), getattr(view, "consumer_class", None))
    stated = [getattr(view, "initkwargs", {}).get("roles"), *(getattr(owner, "roles", None) for owner in owners)]
    return next((tuple(roles) for roles in stated if roles is not None), None)

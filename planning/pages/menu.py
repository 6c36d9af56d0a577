"""The main menu. Each subject's `urls` module may add to it, with a list named `menu`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.urls import resolve, reverse

from planning.access import role_of, roles_of
from planning.subjects import url_modules


@dataclass(frozen=True)
class MenuItem:
    url_name: str
    label: Any  # translated lazily
    icon: str  # a Lucide name
    order: int  # a role's first item is its home page
    also: tuple[str, ...] = ()  # the starts of other paths that belong to this item
    roles: tuple[str, ...] = ()  # fewer than may open the page

    @cached_property
    def url(self) -> str:
        return reverse(self.url_name)

    @cached_property
    def shown_to(self) -> tuple[str, ...]:
        return self.roles or roles_of(resolve(self.url).func) or ()

    def match(self, path: str) -> int:
        """How much of the path belongs to this item."""
        return max((len(start) for start in (self.url, *self.also) if path.startswith(start)), default=0)


def menu_for(user: Any) -> list[MenuItem]:
    items = [item for module in url_modules("planning.pages") for item in getattr(module, "menu", ())]
    return sorted((item for item in items if role_of(user) in item.shown_to), key=lambda item: item.order)

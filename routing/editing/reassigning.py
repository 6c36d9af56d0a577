"""Giving routes that their subcontractor will not or cannot drive to others."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from routing.editing.editor import Editor
from routing.editing.placing import from_best_base, place
from routing.editing.repairing import keep_only_boarded
from routing.model.plan import Route


def reassign(editor: Editor, refusals: Mapping[str, Collection[str]]) -> None:
    """`refusals` has, for each route, the subcontractors that must not get it.

    A route goes whole to the base that needs least time for it. If it cannot, its rides are placed one by one.
    """
    situation = editor.situation
    for route_id, firms in refusals.items():
        editor.situation = situation.without_subcontractors(firms)
        place(editor, _give_away(editor, editor.routes[route_id]))
    editor.situation = situation


def _give_away(editor: Editor, route: Route) -> list[str]:
    """Returns the rides that still need a place."""
    situation = editor.situation
    keys = [key for key in route.bookings if key in situation.bookings]
    if situation.past(route):
        return [key for key in keep_only_boarded(editor, route) if key in keys]
    builder = editor.builder(route, whole=True)
    editor.remove(route.id)
    if keys and all(map(situation.can_drive, keys)):
        order = situation.order_of(route, without=set(route.bookings).difference(keys))
        builder = replace(builder, earlier=replace(route, base=""))  # it has no claim to the vehicle that it had
        if candidate := from_best_base(builder, order, situation.fleet.available_bases):
            editor.put(candidate)
            editor.closed = editor.closed - {route.id}
            return []
    return keys

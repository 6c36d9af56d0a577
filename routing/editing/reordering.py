"""Mending the routes that keep a passenger's rides from following each other."""

from collections.abc import Collection

from routing.editing.editor import Editor
from routing.editing.placing import place
from routing.editing.repairing import repair


def place_in_order(editor: Editor, keys: Collection[str]) -> Editor:
    """A fork in which these rides are placed, and their passengers' other rides have made room."""
    place(editor := put_in_order(editor.fork(), keys), keys)
    return put_in_order(editor, keys)


def put_in_order(editor: Editor, keys: Collection[str] | None = None) -> Editor:
    """An editor in which every ride keeps its turn, also where the passenger's other ride has no route yet.

    With `keys`, only for the passengers of those rides. A later ride gives way first, since it can simply wait.
    Closed routes stay as they are, and no ride loses its route for this.
    """
    chosen = None if keys is None else set(keys)
    for journey in editor.journeys.all:
        own = [booking.id for booking in journey]
        if chosen is None or chosen.intersection(own):
            for key in [*reversed(own), *own[1:]]:
                editor = _with_turn_kept(editor, key)
    return editor


def _with_turn_kept(editor: Editor, key: str) -> Editor:
    route, situation = editor.timed_route_of(key), editor.situation
    if route is None or route.id in editor.closed or not all(map(situation.can_drive, route.bookings)):
        return editor
    turns = editor.turns(route.id)
    if not any(fault.booking == key for fault in turns.violations(route, turns.rides(route.bookings))):
        return editor
    repair(trial := editor.fork(), [route.id])
    return trial if all(map(trial.route_of, route.bookings)) else editor

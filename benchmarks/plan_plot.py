"""The benchmarks' plots, as SVG."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import NamedTuple

PANEL_WIDTH, HEIGHT = 310, 290
LEFT, RIGHT, TOP, BOTTOM = 52, 296, 66, 246
OUR_COLOUR, PEER_COLOUR = "#0b5cad", "#b4500a"
STEPS = (1, 2, 5)

Curve = Sequence[tuple[float, float]]  # seconds, hours


class Panel(NamedTuple):
    peer: str
    problem: str
    measure: str
    theirs: Curve
    ours: Curve


def plot(panels: Sequence[Panel]) -> str:
    """Plan quality against time: one panel per problem, with time on a logarithmic axis."""
    times = [seconds for panel in panels for seconds, _ in (*panel.theirs, *panel.ours)]
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {PANEL_WIDTH * len(panels)} {HEIGHT}" role="img"'
        ' font-family="sans-serif" font-size="12">',
        "<title>Plan quality against time beside each peer; lower is better</title>",
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for number, panel in enumerate(panels):
        drawn = _panel(panel, min(times) / 1.3, max(times) * 1.3)
        parts += [f'<g transform="translate({number * PANEL_WIDTH})">', *drawn, "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def _panel(panel: Panel, first_s: float, last_s: float) -> Iterator[str]:
    levels = _round_levels([hours for _, hours in (*panel.theirs, *panel.ours)])

    def x(seconds: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * math.log(seconds / first_s, last_s / first_s), 1)

    def y(hours: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * (hours - levels[0]) / (levels[-1] - levels[0]), 1)

    yield _text(LEFT, 18, panel.problem, 'font-weight="bold"')
    yield _text(LEFT, 35, f"{panel.measure}, lower is better")
    yield _text((LEFT + RIGHT) / 2, BOTTOM + 35, "seconds", 'text-anchor="middle"')
    for hours in levels:
        yield f'<path d="M{LEFT} {y(hours)}H{RIGHT}" stroke="#ddd"/>'
        yield _text(LEFT - 6, y(hours) + 4, f"{hours:,}", 'text-anchor="end"')
    for seconds in (step * 10**power for power in range(-1, 5) for step in STEPS):
        if first_s <= seconds <= last_s:
            yield _text(x(seconds), BOTTOM + 17, f"{seconds:g}", 'text-anchor="middle"')
    curves = ("Valys", panel.ours, OUR_COLOUR), (panel.peer, panel.theirs, PEER_COLOUR)
    for number, (name, curve, colour) in enumerate(curves):
        yield _text(LEFT + 70 * number, 53, f"● {name}" if curve else f"{name}: no plan", f'fill="{colour}"')
        points = " ".join(f"{x(seconds)},{y(hours)}" for seconds, hours in curve)
        yield f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>'
        yield from (f'<circle cx="{x(seconds)}" cy="{y(hours)}" r="3" fill="{colour}"/>' for seconds, hours in curve)


def trade_off(curves: Mapping[str, Sequence[tuple[float, float, str]]], across: str, upward: str) -> str:
    """Two curves of labelled points: ours, and the one that it is held against."""
    points = [point for curve in curves.values() for point in curve]
    columns, levels = _round_levels([x for x, _, _ in points]), _round_levels([y for _, y, _ in points])
    right = RIGHT + PANEL_WIDTH

    def x(value: float) -> float:
        return round(LEFT + (right - LEFT) * (value - columns[0]) / (columns[-1] - columns[0]), 1)

    def y(value: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * (value - levels[0]) / (levels[-1] - levels[0]), 1)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {2 * PANEL_WIDTH} {HEIGHT}" role="img"'
        ' font-family="sans-serif" font-size="12">',
        f"<title>{escape(upward)}, against {escape(across)}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        _text(LEFT, 25, upward),
        _text((LEFT + right) / 2, BOTTOM + 35, across, 'text-anchor="middle"'),
        *(f'<path d="M{LEFT} {y(level)}H{right}" stroke="#ddd"/>' for level in levels),
        *(_text(LEFT - 6, y(level) + 4, f"{level:,}", 'text-anchor="end"') for level in levels),
        *(_text(x(column), BOTTOM + 17, str(column), 'text-anchor="middle"') for column in columns),
    ]
    styles = (OUR_COLOUR, LEFT, 16), (PEER_COLOUR, LEFT + 150, -8)
    for (name, curve), (colour, legend_x, label_dy) in zip(curves.items(), styles, strict=True):
        line = " ".join(f"{x(along)},{y(up)}" for along, up, _ in curve)
        parts += [_text(legend_x, 45, f"● {name}", f'fill="{colour}"')]
        parts += [f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>']
        for along, up, label in curve:
            parts += [f'<circle cx="{x(along)}" cy="{y(up)}" r="3" fill="{colour}"/>']
            parts += [_text(x(along), y(up) + label_dy, label, f'fill="{colour}" text-anchor="middle"')]
    return "\n".join([*parts, "</svg>\n"])


def _round_levels(values: list[float]) -> list[int]:
    low, high = min(values), max(values)
    step = next(step * 10**power for power in range(9) for step in STEPS if 5 * step * 10**power >= high - low)
    return [step * level for level in range(int(low // step), int(high // step) + 2)]


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" {style}>{escape(text)}</text>'

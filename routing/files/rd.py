"""The Dutch national grid (Rijksdriehoek), in metres, as municipalities and the address register use it."""

from routing.model.place import Point

AMERSFOORT_X, AMERSFOORT_Y = 155_000, 463_000
AMERSFOORT = Point(52.15517440, 5.38720621)
# The approximation of Schreutelkamp and Strang van Hees, good to about a metre: powers of x and y, and arc seconds.
LAT_TERMS = (
    *((0, 1, 3235.65389), (2, 0, -32.58297), (0, 2, -0.24750), (2, 1, -0.84978), (0, 3, -0.06550)),
    *((2, 2, -0.01709), (1, 0, -0.00738), (4, 0, 0.00530)),
)
LON_TERMS = (
    *((1, 0, 5260.52916), (1, 1, 105.94684), (1, 2, 2.45656), (3, 0, -0.81885), (1, 3, 0.05594)),
    *((3, 1, -0.05607), (0, 1, 0.01199), (3, 2, -0.00256)),
)


def from_rd(first: float, second: float) -> Point | None:
    """In either order, since y is the larger everywhere in the country. None for what is not on the grid."""
    x, y = sorted((first, second))
    is_at_sea = x < 75_000 and y > 500_000  # which is where 52.0907, 5.1214 lands without its decimal signs
    if not (10_000 <= x <= 290_000 and 300_000 <= y <= 625_000) or is_at_sea:
        return None
    east, north = (x - AMERSFOORT_X) / 100_000, (y - AMERSFOORT_Y) / 100_000
    lat, lon = (sum(size * east**p * north**q for p, q, size in terms) / 3600 for terms in (LAT_TERMS, LON_TERMS))
    return Point(round(AMERSFOORT.lat + lat, 6), round(AMERSFOORT.lon + lon, 6))

import pytest

from routing.roads.osm.tags import driving_on, duration_s, limit_kmh, restriction_kind


def tags(text):
    return dict(pair.split("=") for pair in text.split())


@pytest.mark.parametrize(
    ("text", "forward", "backward"),
    [
        ("highway=residential", 20, 20),
        ("highway=motorway", 98, 0),
        ("highway=motorway oneway=no maxspeed=100", 90, 90),
        ("highway=primary maxspeed=80 maxspeed:backward=50", 64, 40),
        ("highway=primary maxspeed=signals", 58, 58),
        ("highway=unclassified surface=sand maxspeed=60", 20, 20),
        ("highway=residential junction=circular", 20, 0),
        ("highway=residential oneway=yes oneway:bicycle=no", 20, 0),
        ("highway=residential oneway=alternating", 20, 20),
        ("highway=residential oneway:motor_vehicle=-1", 0, 20),
        ("highway=residential motor_vehicle:forward=no", 0, 20),
        ("highway=residential access=no motorcar=yes", 20, 20),
        ("highway=tertiary motor_vehicle=agricultural;destination", 10, 10),
    ],
)
def test_speed_in_each_direction(text, forward, backward):
    driving = driving_on(tags(text))
    assert (driving.forward_kmh, driving.backward_kmh) == pytest.approx((forward, backward))


@pytest.mark.parametrize(
    "text",
    [
        "highway=cycleway",
        "highway=construction",
        "highway=track",
        "highway=ferry",
        "highway=service service=emergency_access",
        "highway=service area=yes",
        "highway=residential access=private",
        "highway=residential access=yes motor_vehicle=no",
        "highway=unclassified vehicle=agricultural",
        "highway=primary oneway=reversible",
        "route=ferry access=private",
        "route=ferry bicycle=yes",
    ],
)
def test_ways_that_a_car_cannot_use(text):
    assert driving_on(tags(text)) is None


@pytest.mark.parametrize(
    ("text", "kmh"),
    [
        *[("50", 50), ("50 km/h", 50), ("100;130", 100), ("30 mph", 48.27), ("NL:urban", 50), ("NL:zone30", 30)],
        *[("walk", 15), ("none", 130), ("9999", 130), ("0", None), ("-5", None), ("fast", None), ("", None)],
    ],
)
def test_speed_limits(text, kmh):
    assert limit_kmh(text) == pytest.approx(kmh)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("20", 1200), ("5 min", 300), ("00:20", 1200), ("1:30", 5400), ("00:03:30", 210), ("PT1H5M", 3900), ("soon", 0)],
)
def test_durations(text, seconds):
    assert duration_s(text) == seconds


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("restriction=no_entry", "no"),
        ("restriction:motorcar=only_left_turn", "only"),
        ("restriction:conditional=no_left_turn@(07:00-09:00)", "no"),
        ("restriction=no_left_turn except=psv", "no"),
        ("restriction:hgv=no_left_turn", None),
        ("restriction=no_right_turn_on_red", None),
    ],
)
def test_restrictions_that_bind_a_car(text, kind):
    assert restriction_kind(tags(text)) == kind

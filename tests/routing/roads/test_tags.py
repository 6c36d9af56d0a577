import pytest

from routing.roads.osm.access import restriction_kind
from routing.roads.osm.tags import driving_on, duration_s, limit_kmh
from routing.roads.osm.van import measure
from tests.sketches import tags


@pytest.mark.parametrize(
    ("text", "forward", "backward"),
    [
        ("highway=residential", 20, 20),
        ("highway=motorway", 90, 0),
        ("highway=motorway | maxspeed=NL:motorway", 90, 0),
        ("highway=motorway | maxspeed=130 | maxspeed:conditional=100 @ (06:00-19:00)", 90, 0),
        ("highway=motorway | maxspeed=120 | maxspeed:conditional=100 @ 6.00-19.00; 70 @ wet", 90, 0),
        ("highway=motorway | maxspeed=100 | maxspeed:conditional=130 @ (19:00-06:00)", 90, 0),
        ("highway=primary | maxspeed=80 | maxspeed:conditional=30 @ (Mo-Fr 08:00-09:00)", 64, 64),
        ("highway=busway | taxi=yes", 20, 20),
        ("highway=residential | oneway=yes | oneway:taxi=no", 20, 20),
        ("highway=residential | motor_vehicle=no | motor_vehicle:conditional=yes @ (06:00-22:00)", 20, 20),
        ("highway=motorway | oneway=no | maxspeed=100", 90, 90),
        ("highway=primary | maxspeed=80 | maxspeed:backward=50", 64, 40),
        ("highway=primary | maxspeed=signals", 58, 58),
        ("highway=unclassified | surface=sand | maxspeed=60", 20, 20),
        ("highway=residential | junction=circular", 20, 0),
        ("highway=residential | oneway=yes | oneway:bicycle=no", 20, 0),
        ("highway=residential | oneway=alternating", 20, 20),
        ("highway=residential | oneway:motor_vehicle=-1", 0, 20),
        ("highway=residential | motor_vehicle:forward=no", 0, 20),
        ("highway=residential | access=no | motorcar=yes", 20, 20),
        ("highway=tertiary | motor_vehicle=agricultural;destination", 38, 38),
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
        "highway=service | service=emergency_access",
        "highway=service | area=yes",
        "highway=track | tracktype=grade4",
        "highway=track | tracktype=grade1 | motor_vehicle=agricultural",
        "highway=construction | construction=motorway",
        "highway=busway | access=permissive",
        "highway=service | access=no | psv=yes",
        "highway=residential | maxweight=2.5",
        "highway=residential | motor_vehicle:conditional=no @ (height>2.2)",
        "highway=pedestrian | motor_vehicle:conditional=delivery @ (07:00-11:00)",
        "highway=residential | access=yes | motor_vehicle=no",
        "highway=unclassified | vehicle=agricultural",
        "route=ferry | access=private",
        "route=ferry | bicycle=yes",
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
        ("restriction=no_left_turn | except=psv", "no"),
        ("restriction:motorcar:conditional=no_straight_on @ (06:00-22:00)", "no"),
        ("restriction:conditional=no_left_turn @ (weight>7.5)", None),
        ("restriction:hgv=no_left_turn", None),
        ("restriction=no_right_turn_on_red", None),
    ],
)
def test_restrictions_that_bind_a_car(text, kind):
    assert restriction_kind(tags(text)) == kind


@pytest.mark.parametrize(
    ("text", "metres"), [("2.1", 2.1), ("2,30 m", 2.3), ("210 cm", 2.1), ("6'6\"", 1.9812), ("default", None)]
)
def test_heights_are_read_in_any_unit(text, metres):
    assert measure(text) == pytest.approx(metres)

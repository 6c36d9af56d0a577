from routing.model.battery import Battery
from routing.model.rules import Rules
from routing.review.vehicle_days import Use, vehicle_days
from tests.line_world import moment


def use(route, leaves, returns, base="A", vehicle="car", left_m=None):
    return Use(route, base, vehicle, moment(leaves), moment(returns), left_m)


def days(*uses, **settings):
    return [[one.route for one in day] for day in vehicle_days(uses, Rules(**settings))]


def test_a_vehicle_takes_its_next_route_a_quarter_of_an_hour_after_it_is_back():
    routes = use("1", "08:00", "10:00"), use("2", "10:14", "12:00"), use("3", "10:15", "11:00")
    assert days(*routes) == [["1", "3"], ["2"]]


def test_a_vehicle_keeps_its_base_and_its_type():
    routes = use("1", "08:00", "09:00"), use("2", "12:00", "13:00", base="B"), use("3", "15:00", "16:00", vehicle="van")
    assert len(days(*routes)) == 3


def test_an_electric_vehicle_fills_its_battery_first():
    # 100 km at 5 km a minute, 5 minutes to plug in, and the quarter of an hour.
    routes = use("1", "08:00", "10:00", left_m=0), use("2", "10:39", "12:00"), use("3", "10:40", "11:00")
    assert days(*routes, electric={"car": Battery(100, 0.2, 60)}) == [["1", "3"], ["2"]]

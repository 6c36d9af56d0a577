import json

import pytest

from routing.errors import InputError
from routing.model.rules import Rules


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"base_fee_per_km": -1}, "base_fee_per_km: must be from 0 to 1000, not -1"),
        ({"max_ride_factor": float("nan")}, "max_ride_factor: must be a number"),
        ({"break_minutes": 7.5}, "break_minutes: must be a whole number"),
        ({"pooling": "no"}, "pooling: must be true or false"),
        ({"poolling": False}, "poolling: is not a setting; did you mean pooling?"),
        ({"time_zone": "Europe/Utrecht"}, "time_zone: 'Europe/Utrecht' is not a time zone"),
        ({"boarding_minutes": {"weelchair": 5}}, "did you mean boarding_minutes.wheelchair?"),
        ({"vehicles": {"car": [0, 4]}}, "vehicles.car: must be a list of [wheelchair places, seats]"),
        ({"vehicles": ["car"]}, "vehicles: must list 1 to 16 vehicle types"),
    ],
)
def test_a_bad_setting_is_refused_with_its_key_and_cause(settings, message):
    with pytest.raises(InputError) as refusal:
        Rules.from_dict(settings)
    assert message in str(refusal.value)


def test_boarding_times_left_out_keep_their_default():
    rules = Rules.from_dict({"boarding_minutes": {"none": 1}})
    assert (rules.boarding_minutes["none"], rules.boarding_minutes["scooter"]) == (1, 5)


def test_vehicle_order_survives_a_store_that_sorts_keys():
    rules = Rules.from_dict({"vehicles": {"taxi": [[0, 4]], "bus": [[2, 8]]}})
    stored = Rules.from_dict(json.loads(json.dumps(rules.to_dict(), sort_keys=True)))
    assert stored == rules
    assert list(stored.vehicles) == ["taxi", "bus"]

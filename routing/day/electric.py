"""Batteries and chargers as the search's arrays."""

from collections.abc import Sequence

import numpy as np

from routing.day.leg_tables import METRES_A_LENGTH, tables_around
from routing.day.sites import Sites
from routing.model.fleet import Base
from routing.model.rules import Rules
from routing.search.problem import LENGTH, Legs, Problem, Record


def with_charging(
    problem: Problem, stops: Sequence[int], bases: Sequence[Base], rules: Rules, sites: Sites, lengths: Legs
) -> Problem:
    """`stops` are places in `sites`."""
    chargers, homes = sites.of_chargers(sites.chargers), sites.of_bases(bases)
    with_stops = np.stack(tables_around(sites, stops[0::2], stops[1::2], chargers, with_lengths=True), axis=1)
    with_bases = np.stack(tables_around(sites, homes, homes, chargers, with_lengths=True), axis=1)
    problem = problem._replace(
        length=lengths.between_stops,
        base_length=lengths.with_bases,
        charger_legs=np.concatenate([with_stops, with_bases]),
    )
    problem.details["nearest_base_length"] = problem.base_length.min(axis=1, initial=np.iinfo(np.uint16).max)
    if chargers:
        problem.details["nearest_charger"] = with_stops[:, LENGTH].argmin(axis=1)
    _encode_batteries(problem.limits, bases, rules)
    problem.limits["charger_kw"][: len(chargers)] = [charger.kw for charger in sites.chargers]
    problem.limits["most_kw"] = max((charger.kw for charger in sites.chargers), default=1e-9)
    return problem


def _encode_batteries(limits: Record, bases: Sequence[Base], rules: Rules) -> None:
    limits["type_count"], limits["plug_s"], limits["bases_differ"] = len(rules.vehicles), 60 * rules.plug_minutes, True
    in_use = {name for base in bases for name in base.vehicles}
    batteries = {number: rules.battery(name) for number, name in enumerate(rules.vehicles) if name in in_use}
    for number, battery in batteries.items():
        limits["electric_types" if battery else "fuel_types"] |= 1 << number
        if battery is None:
            continue
        encoded = limits["batteries"][number]
        encoded["range"], encoded["kw"] = 1000 * battery.range_km / METRES_A_LENGTH, battery.charge_kw
        encoded["kilojoules"] = 3600 * battery.kwh_per_km * METRES_A_LENGTH / 1000
        encoded["outdone_by"] = sum(
            1 << smaller
            for smaller, other in batteries.items()
            if other and smaller < number and other.range_km >= battery.range_km
            if other.kwh_per_km <= battery.kwh_per_km and other.charge_kw >= battery.charge_kw
        )

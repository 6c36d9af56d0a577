"""Made-up subcontractors, whose bases, areas and shares follow the made-up demand."""

from dataclasses import replace
from functools import cache

import numpy as np
import scipy
from numpy.typing import NDArray

from routing.addresses.builtin import built_in_areas
from routing.demo.demand import KM_A_DEGREE, demand
from routing.model.charger import Charger
from routing.model.fleet import Base, Fleet, Subcontractor

FIRMS = 60
BASES = 110
SAMPLED_PICKUPS = 8000
VEHICLES = ("car", "van")
ELECTRIC_VAN_TYPE, ELECTRIC_AT_EVERY, ELECTRIC_VANS_A_BASE = "e-van", 3, 3
CHARGERS, CHARGER_KW = 300, (50, 150, 150, 300)


@cache
def made_up_fleet() -> Fleet:
    areas, km, weights = demand()
    sites = _base_sites()
    bases = scipy.spatial.KDTree(km[sites])
    expected_km = weights * [np.dot(*demand().destinations(origin)) for origin in range(len(areas))]
    work = np.bincount(bases.query(km)[1], expected_km / expected_km.sum(), len(sites)).astype(float)

    # Islands have no made-up rides, but a booking that a user adds there must be in somebody's area.
    points = {area.postcode: area.point for area in (*built_in_areas(), *areas)}
    owners = dict(zip(points, bases.query(np.array(list(points.values())) * KM_A_DEGREE)[1], strict=True))

    firms, all_bases = [], []
    for number, members in enumerate(_merge_into_firms(km[sites], work), start=1):
        code, seat = f"S{number:02d}", areas[sites[members[0]]].town
        firms.append(Subcontractor(code, f"Proeftaxi {number:02d} {seat}", round(float(work[members].sum()), 5)))
        for rank, member in enumerate(members, start=1):
            postcodes = frozenset(postcode for postcode, owner in owners.items() if owner == member)
            all_bases.append(Base(f"{code}-{rank}", code, areas[sites[member]].point, VEHICLES, postcodes))
    return Fleet(tuple(firms), tuple(all_bases))


def with_electric_vans(fleet: Fleet) -> Fleet:
    """Some bases get a few vans of the type `ELECTRIC_VAN_TYPE`, and the country gets made-up chargers."""
    bases = list(fleet.bases)
    for number in range(0, len(bases), ELECTRIC_AT_EVERY):
        vehicles, limits = (*VEHICLES, ELECTRIC_VAN_TYPE), {ELECTRIC_VAN_TYPE: ELECTRIC_VANS_A_BASE}
        bases[number] = replace(bases[number], vehicles=vehicles, vehicle_limits=limits)
    areas, random = demand().areas, np.random.default_rng(0)
    sites = [areas[number] for number in sorted(random.choice(len(areas), CHARGERS, replace=False))]
    chargers = (
        Charger(f"L{number:03d}", area.point, float(random.choice(CHARGER_KW)), f"Proeflader {area.town}")
        for number, area in enumerate(sites, start=1)
    )
    return replace(fleet, bases=tuple(bases), chargers=tuple(chargers))


def _base_sites() -> NDArray[np.intp]:
    """The areas in the middle of clusters of pickups, in the order of their postcodes."""
    _, km, weights = demand()
    random = np.random.default_rng(0)
    pickups = random.choice(km, SAMPLED_PICKUPS, p=weights)
    first_guess = random.choice(km, BASES, p=weights, replace=False)
    centres, _ = scipy.cluster.vq.kmeans2(pickups, first_guess, minit="matrix")
    return np.unique(scipy.spatial.KDTree(km).query(centres)[1])


def _merge_into_firms(km: NDArray[np.float64], work: NDArray[np.float64]) -> list[list[int]]:
    """The smallest firm joins its nearest neighbour, until few enough are left. Each lists its busiest base first."""
    firms = [[base] for base in range(len(km))]
    while len(firms) > FIRMS:
        smallest = min(firms, key=lambda firm: work[firm].sum())
        firms.remove(smallest)
        middles = np.array([km[firm].mean(axis=0) for firm in firms])
        firms[np.argmin(np.hypot(*(middles - km[smallest].mean(axis=0)).T))] += smallest
    return sorted(sorted(firm, key=lambda base: -work[base]) for firm in firms)

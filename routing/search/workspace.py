"""One thread's scratch space. It is a single record, so kernels pass one pointer and allocate nothing."""

import numpy as np

from routing.jit import inlined
from routing.search.problem import MOST_BASES, Record, record
from routing.search.route import MOST_CHARGES, MOST_RIDES, MOST_STOPS, RISK, ROUTE

MOST_DAY_RIDES = 1 << 16
MOST_DRAFTS = 24
MOST_NOTES = 64
PARTNERS = 80
TRADES_A_ROUND = 24
CANDIDATES = 20
OUTLINES = 128
MOST_OPENINGS = 4
CHARGERS_A_GAP = 5
END_OF_CHAIN = -1

# A chain is a run of stops whose order is given. Ordering interleaves chains.
LINK = record(
    stop="i4",
    earliest="i4",
    due="i4",  # the latest start that leaves the rest of the chain on time
    rest_s="i4",  # service and driving from here to the chain's end and the nearest base
    rest_cost="i4",
)

# The order under construction. Step 0 is the empty vehicle, and step k its k-th stop.
STEP = record(
    untried="i8",  # a bit per chain whose next stop may follow this one
    stop="i4",
    chain="i4",
    busy_s="i4",  # service and driving from the first stop to the start of this one, without waiting
    done_s="i4",  # the same, to the end of this one
    # The windows so far, each less its `busy_s`. Where `floor` exceeds `ceiling`, the difference is forced waiting.
    floor="i4",
    ceiling="i4",
    drive_cost="i4",
    paid_m="i4",
    seats="i2",
    places="i2",
    front_seats="i2",
    sharing="i2",
    vehicle_types="u2",  # those that hold every load so far
    pickup_step="i2",  # of a drop-off
    event="i2",
    place="i2",  # of a pickup, in the route's `rides`
)

# Leaving the base, a stop, a break or the return. Its time is `offset` + `shift`, and shifts never decrease.
EVENT = record(
    offset="i8",
    shift="i8",
    most_shift="i8",
    since="i8",  # the earlier event from which a ride limit or a work stretch counts
    most_wait="i8",  # how far `shift` may exceed that event's
)

# Where the driver could rest.
PAUSE = record(step="i8", done_s="i8", earliest="i8", latest_end="i8")

# An empty leg, on which the vehicle could charge. `start` is the route's length before it.
GAP = record(after="i8", start="i8", length="i8", direct_s="i8", room_s="i8")

# A charger on such a leg.
OPTION = record(
    after="i8",
    charger="i8",
    to_s="i8",
    on_s="i8",
    detour_s="i8",
    room_s="i8",  # the most that the windows let the detour and the charge take
    at="i8",  # the route's length up to the charger
    rest="i8",  # and from it
    pace="f8",  # seconds of charging per unit of length
    score="f8",
)

# One charge of the choice being tried. The sums count the charges before it too.
PICK = record(
    option="i8",
    minutes="i8",
    after="i8",
    rest="i8",
    level="f8",  # the range left on leaving the charger
    added_s="i8",
    detour="i8",
)

# The same charge, as the schedule sees it.
STAY = record(to_s="i8", standing_s="i8", on_s="i8", added_s="i8")

# What a route takes and costs at least, however it charges.
FLOOR = record(busy_s="i8", duration_s="i8", drive_cost="i8", risk_cost="f8")

# A stop on the road, without any waiting, counted from leaving the base. Passage 0 is that, and the last the return.
PASSAGE = record(
    offset_s="f8",
    driven_s="f8",
    variance="f8",  # of the time until here, but for the part that all legs share
    service_variance="f8",
    floor="f8",  # leaving the base before this means waiting for a window, here or earlier
)

# The least that an order costs from a base, with the penalty of its firm.
OFFER = record(base="i8", least="f8")

# A stop in a route's outline, numbered and measured as a `STEP` is.
MARK = record(
    stop="i4",
    busy_s="i4",
    done_s="i4",
    drive_cost="i4",
    floor="i4",
    ceiling="i4",
    later_floor="i4",  # as `floor` and `ceiling`, of the windows from here on
    later_ceiling="i4",
    spare_ride_s="i4",  # what is left of the ride's limit
    most_detour_s="i4",  # the least of that among the rides aboard after this stop
    other_end="i4",
    seats="i1",
    places="i1",
    front_seats="i1",
    sharing="i1",
)
OUTLINE = record(key="u8", made_in="i8", stop_count="i8", marks=(MARK, (MOST_STOPS + 1,)))

# A ride's pickup would follow the first `boards` stops of a route, and its drop-off the first `alights`.
# `choice` is that route where several are tried for one ride, and the ride where several are tried for one route.
OPENING = record(least_added="f8", choice="i8", boards="i2", alights="i2")

# The masks of the rides before and after the run that a ruin takes out of a route.
REMAINS = record(head="i8", tail="i8")

NOTE = record(key="u8", estimate="f8")

# What a round of moves hands in: at most one change to the plan, and what it learnt for the cache.
PROPOSAL = record(
    note_count="i8",
    draft_count="i8",
    replaced_count="i8",
    threshold="f8",
    replaced=("i4", (MOST_DRAFTS,)),  # the routes that it takes away
    notes=(NOTE, (MOST_NOTES,)),
    drafts=(ROUTE, (MOST_DRAFTS,)),  # and those that it makes; some may be empty
)

# Rides that two routes might exchange.
TRADE = record(
    their_route="i8",  # NO_ROUTE for a new one
    given="i8",  # a mask of our rides
    taken="i8",  # a mask of theirs
    our_key="u8",  # of the two sets of rides afterwards
    their_key="u8",
)

WORKSPACE = record(
    random_state="u8",
    moves="i8",
    free_vehicles="i8",  # in the whole plan
    unused_vehicles="i8",  # the same, with the drafts so far
    chain_count="i8",
    link_count="i8",
    stop_count="i8",
    out_s="i8",  # from and to the base that is being tried
    back_s="i8",
    opens="i8",
    closes="i8",
    charged="i8",  # bit k: `stays[k]` follows the first 2k stops
    breaks="i8",  # of the last schedule found
    best_total="f8",  # cost and penalty of the best order and base so far
    stamp="i8",
    drafted="i8",
    trades=(TRADE, (TRADES_A_ROUND,)),
    heads=("i4", (MOST_RIDES,)),  # per chain, its next link
    links=(LINK, (MOST_STOPS + MOST_RIDES,)),
    path=(STEP, (MOST_STOPS + 1,)),
    events=(EVENT, (MOST_STOPS + MOST_RIDES + MOST_CHARGES + 2,)),
    pauses=(PAUSE, (MOST_RIDES + 1,)),
    taken=("i8", (MOST_RIDES + 1,)),  # the pauses that are breaks in the schedule being tried
    passages=(PASSAGE, (MOST_STOPS + 2,)),
    risk=RISK,  # of the last schedule assessed
    offers=(OFFER, (MOST_BASES,)),
    length="i8",  # of the route that is being charged
    charged_type="i8",
    best_charged="f8",
    steps="i8",
    gap_count="i8",
    option_count="i8",
    floor=FLOOR,
    gaps=(GAP, (MOST_RIDES + 1,)),
    option=OPTION,
    options=(OPTION, ((MOST_RIDES + 1) * (CHARGERS_A_GAP + 2),)),
    picks=(PICK, (MOST_CHARGES + 1,)),
    stays=(STAY, (MOST_RIDES + 1,)),
    priced=ROUTE,  # from the base that is being tried; it has no rides
    empty=ROUTE,
    single=ROUTE,
    trial=ROUTE,
    walker=ROUTE,  # the route that a search for variations has come to
    kept=ROUTE,  # what a step leaves of it
    candidates=("i8", (CANDIDATES,)),  # and the rides that it might take
    removed=("i4", (MOST_RIDES,)),  # the rides that a ruin took out
    remains=(REMAINS, (MOST_DRAFTS,)),
    hosts=("i8", (MOST_DRAFTS + PARTNERS + 1,)),  # the routes that one of them might go to
    openings=(OPENING, (MOST_OPENINGS,)),
    outlines=(OUTLINE, (OUTLINES,)),  # by the route's key
    step_of_pickup=("u1", (MOST_DAY_RIDES,)),
    seen=("i8", (MOST_DAY_RIDES,)),  # per route, the `stamp` at which it was last looked at
)


def new_workspace() -> Record:
    return np.zeros(1, WORKSPACE)[0]


@inlined
def scramble(word: int) -> np.uint64:
    """The finaliser of the SplitMix64 generator."""
    mixed = np.uint64(word)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inlined
def random_fraction(work: Record) -> float:
    """From 0 up to, but never, 1."""
    work.random_state += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(scramble(work.random_state) >> np.uint64(11))) / (1 << 53)


@inlined
def random_below(work: Record, count: int) -> int:
    return int(random_fraction(work) * count)

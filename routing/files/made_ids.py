"""Numbers for the rides of a list that has none."""

import re
from base64 import b32encode
from collections import Counter
from hashlib import sha256

from routing.files.text import squeeze
from routing.model.booking import Booking

MADE_ID = re.compile(r"\d{4}-[A-Z2-7]{5}(-\d+)?(-R)?")


class IdMaker:
    """A number follows from the ride and not from its row, so that a later list never overwrites another ride."""

    def __init__(self) -> None:
        self._made = Counter[str]()

    def id_for(self, ride: Booking) -> str:
        who = ride.passenger_id or squeeze(ride.passenger) or f"{ride.persons} {ride.aid} {ride.phone}"
        ends = [
            squeeze(end.address + end.postcode + end.place) or str(end.point and tuple(end.point))
            for end in (ride.origin, ride.destination)
        ]
        digest = sha256("|".join([str(ride.date), who, *ends]).encode()).digest()
        made = f"{ride.time:%H%M}-{b32encode(digest).decode()[:5]}"
        self._made[made] += 1
        return made if self._made[made] == 1 else f"{made}-{self._made[made]}"

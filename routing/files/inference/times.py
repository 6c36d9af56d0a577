"""Which columns tell when a ride is. A list often has other dates and times as well."""

from collections.abc import Sequence

from routing.files.columns import names
from routing.files.inference.clues import Clues
from routing.files.inference.contents import Contents
from routing.files.inference.senses import Sense, senses_of
from routing.files.text import squeeze

TIME_KEYS = ("pickup_time", "arrive_by")
ARRIVAL = names("a aank aankomst aankomsttijd aankomen arrival arrive arriveby arr uiterlijk dropoff afspraak")
ARRIVAL += names("afspraaktijd aanwezig arrivaltime aankomstgarantie")
PICKUP = names("v o p d vertrek vertrektijd ophalen ophaal ophaaltijd pickup pickuptime departure depart dep")
PICKUP += names("vertrekken departuretime")
ARRIVING = (Sense.TO, Sense.PRESENT, Sense.VENUE, Sense.LATEST)
ON_THE_CLOCK = (Contents.TIMES, Contents.MOMENTS)


def infer_times(columns: Sequence[Clues]) -> None:
    for column in columns:
        column.key = column.key or _key_of(column)
    for key in ("date", *TIME_KEYS):
        _keep_the_best([column for column in columns if column.key == key])
    times = [column for column in columns if column.key in TIME_KEYS]
    has_moments = any(column.key == "date" and column.contents == Contents.MOMENTS for column in columns)
    if len(times) + has_moments > 1 and (weak := [column for column in times if _is_a_last_resort(column)]):
        weak[-1].key = ""
    _add_parts(columns)


def is_in_doubt(header: str, key: str) -> bool:
    """Whether the header leaves open that this is another date or time than the ride's."""
    senses = senses_of(header)
    if key == "date":
        return not senses & {Sense.RIDE, Sense.FROM, Sense.VENUE} and bool(senses - {Sense.DATE, Sense.WANTED})
    if key == "arrive_by":
        return Sense.UNKNOWN in senses or "breng" in squeeze(header)  # perhaps when the passenger is brought home
    is_plain = senses <= {Sense.TIME, Sense.DATE, Sense.RIDE, Sense.OUT, Sense.WANTED}
    return bool(senses & {Sense.EARLIEST, Sense.UNKNOWN}) or not (Sense.FROM in senses or is_plain)


def _key_of(column: Clues) -> str:
    if column.says(Sense.OTHER, Sense.BACK, Sense.END):
        return ""
    if _tells_the_kind(column):
        return "time_kind"
    if column.says(Sense.ORDER) and not column.says(Sense.FROM, Sense.RIDE, *ARRIVING):
        return "pickup_time" if column.contents == Contents.TIMES else ""  # with a date, it is when it was booked
    is_called_a_date = column.says(Sense.DATE) and not column.says(Sense.TIME, Sense.UNKNOWN)
    if column.contents == Contents.DATES or (is_called_a_date and column.contents == Contents.MOMENTS):
        return "date"
    if not _holds_times(column):
        return ""
    if column.says(Sense.FROM):  # but not "Vertrek ziekenhuis", which is the ride back
        return "" if column.says(*ARRIVING) else "pickup_time"
    if column.says(Sense.HOME):
        return ""
    return "arrive_by" if column.says(*ARRIVING) else "pickup_time"


def _holds_times(column: Clues) -> bool:
    """Under another header, 0930 may be a number and 12.50 a price."""
    if column.says(Sense.TIME, Sense.FROM, Sense.OUT, Sense.START, *ARRIVING):
        is_digits = column.contents == Contents.NUMBERS and column.says(Sense.TIME) and not column.says(Sense.MINUTE)
        return is_digits or column.contents in ON_THE_CLOCK
    return column.contents in ON_THE_CLOCK and any(":" in cell or "u" in cell for cell in column.filled)


def _tells_the_kind(column: Clues) -> bool:
    if column.contents not in (Contents.TEXT, Contents.COUNTS):
        return False
    said = set(map(squeeze, set(column.filled)))
    is_spelt_out = min(map(len, said)) > 1 and said != {"afspraak"}
    is_clear = is_spelt_out or said == {"a", "v"} or column.says(Sense.TIME)
    return is_clear and said <= {*ARRIVAL, *PICKUP}


def _keep_the_best(rivals: Sequence[Clues]) -> None:
    """Two that are as good are both left out, or both kept to be refused."""
    ranks = [_rank(column) for column in rivals]
    for column, rank in zip(rivals, ranks, strict=True):
        if rank < max(ranks) or (ranks.count(rank) > 1 and not column.sure):
            column.key = ""


def _rank(column: Clues) -> tuple[bool, ...]:
    """So "Reisdatum" beats "Datum", which may be the day on which a form was filled in."""
    of_the_ride = column.says(Sense.FROM, Sense.RIDE, Sense.OUT) or column.key == "arrive_by"
    return (
        column.header == column.key,
        not is_in_doubt(column.header, column.key),
        of_the_ride and not column.says(Sense.UNKNOWN),
        column.sure,
        column.says(Sense.WANTED),
        column.says(Sense.FROM, Sense.TO),
        column.says(Sense.DATE, Sense.TIME),
    )


def _is_a_last_resort(column: Clues) -> bool:
    if column.key == "arrive_by":  # any other counts in the rows that have no pickup time
        return "breng" in squeeze(column.header)
    is_a_start = column.says(Sense.START) and column.contents == Contents.TIMES  # a form's own start has a date
    return is_in_doubt(column.header, column.key) and not (is_a_start or column.sure or column.says(Sense.FROM))


def _add_parts(columns: Sequence[Clues]) -> None:
    """A day beside its month and year, and an hour beside its minutes."""
    free = [column for column in columns if not column.key and not column.says(Sense.OTHER, Sense.BACK, Sense.UNKNOWN)]
    keys = {column.key for column in columns}
    if any(column.key == "date" and column.contents == Contents.COUNTS for column in columns):
        for sense in (Sense.MONTH, Sense.YEAR):
            if len(parts := [column for column in free if column.says(sense)]) == 1:
                parts[0].key = str(sense)
    for hour, minute in zip(columns, columns[1:], strict=False):
        is_an_hour = hour.says(Sense.TIME) and hour.contents == Contents.COUNTS
        if is_an_hour and minute in free and minute.says(Sense.MINUTE):
            if hour in free and keys.isdisjoint(TIME_KEYS):
                hour.key = "arrive_by" if hour.says(*ARRIVING) and not hour.says(Sense.FROM) else "pickup_time"
                keys.add(hour.key)
            minute.key = "minute" if hour.key in TIME_KEYS else ""

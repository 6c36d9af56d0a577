"""The columns of a bookings file, and the words for aids, in English and Dutch."""

from routing.errors import Message
from routing.files.columns import Column, Columns, names, paired
from routing.files.points import LAT_NAMES, LON_NAMES
from routing.model.booking import DETAILS, Aid

SIDE_NAMES = {
    "from": names("from origin pickup van vertrek herkomst ophaal ophalen instap"),
    "to": names("to destination dropoff naar bestemming bestemmings aankomst afzet uitstap"),
}
AS_OFTEN_A_TIME = names("pickup vertrek aankomst ophalen dropoff")  # as a header by itself
PART_NAMES = {
    "address": names("address street streetaddress adres straat straatnaam straatenhuisnummer"),
    "number": names("number housenumber huisnummer huisnr nummer nr"),
    "addition": names("addition toevoeging huisnummertoevoeging toev"),
    "postcode": names("postcode postalcode zip zipcode pc"),
    "place": names("place town city plaats woonplaats plaatsnaam stad"),
    "lat": LAT_NAMES,
    "lon": LON_NAMES,
    "approximate": names("approximate benaderd"),
}
ID_NAMES = names("id booking boeking rit") + paired(
    names("booking ride boeking boekings rit"), names("id nummer nr number")
)
AID_NAMES = {
    Aid.NONE: names("none no 0 na geen nee nvt geenhulpmiddel"),
    Aid.ROLLATOR: names("rollator walker looprek"),
    Aid.FOLDING_WHEELCHAIR: names(
        "foldingwheelchair foldablewheelchair opvouwbarerolstoel inklapbarerolstoel opklapbarerolstoel vouwrolstoel "
        "klaprolstoel rolstoelopvouwbaar rolstoelinklapbaar"
    ),
    Aid.WHEELCHAIR: names(
        "wheelchair electricwheelchair powerwheelchair rolstoel elektrischerolstoel rolstoelelektrisch vasterolstoel"
    ),
    Aid.SCOOTER: names("scooter mobilityscooter scootmobiel"),
}


def _end(side: str, part: str, meaning: str, example: str | None = None) -> Column:
    headers = paired(SIDE_NAMES[side], PART_NAMES[part])
    if part == "address":
        headers += tuple(name for name in SIDE_NAMES[side] if name not in AS_OFTEN_A_TIME)
    return Column(f"{side}_{part}", meaning, headers, example)


BOOKING_COLUMNS = Columns(
    Column("booking_id", Message("Booking number"), ID_NAMES, "B0001"),
    Column("date", Message("Date"), names("datum ritdatum reisdatum ridedate traveldate"), "13-03-2027"),
    Column(
        "pickup_time",
        Message("Pickup time"),
        names("time departuretime ophaaltijd vertrektijd instaptijd ophaaltijdstip tijd tijdstip tijdophalen"),
        "09:30",
    ),
    Column(
        "arrive_by",
        Message("Latest arrival"),
        names(
            "arrivaltime latestarrival aankomsttijd aankomstuiterlijk uiterlijkeaankomst uitersteaankomst aankomstvoor"
        ),
        "11:00",
    ),
    _end("from", "address", Message("From: address"), "Voorbeeldstraat 14 d"),
    _end("from", "number", Message("From: house number")),
    _end("from", "addition", Message("From: addition")),
    _end("from", "postcode", Message("From: postcode"), "3511 AB"),
    _end("from", "place", Message("From: town"), "Utrecht"),
    _end("from", "lat", Message("From: latitude"), "52.0907"),
    _end("from", "lon", Message("From: longitude"), "5.1214"),
    _end("from", "approximate", Message("From: position is approximate")),
    _end("to", "address", Message("To: address"), "Proeflaan 2"),
    _end("to", "number", Message("To: house number")),
    _end("to", "addition", Message("To: addition")),
    _end("to", "postcode", Message("To: postcode"), "8011 AB"),
    _end("to", "place", Message("To: town"), "Zwolle"),
    _end("to", "lat", Message("To: latitude"), "52.5125"),
    _end("to", "lon", Message("To: longitude"), "6.0944"),
    _end("to", "approximate", Message("To: position is approximate")),
    *(Column(key, detail.label, names(detail.headers), detail.example) for key, detail in DETAILS.items()),
    needed=[
        ["booking_id"],
        ["date"],
        ["pickup_time", "arrive_by"],
        ["from_lat", "from_address", "from_postcode", "from_place"],
        ["to_lat", "to_address", "to_postcode", "to_place"],
    ],
)

"""Headers that are no known names. Lines are written as in a Dutch CSV file."""

import datetime as dt

import pytest

from routing.files.bookings import read_bookings, read_day
from routing.model.booking import Aid

DAY = dt.date.today() + dt.timedelta(days=30)
HOME, VENUE = "Kade 1, Goes", "Dam 2, Veere"
HEADER, RIDE, BACK = "Datum;Tijd;Van;Naar", f"{DAY};9:05;{HOME};{VENUE}", f"{DAY};16:00;{HOME};{VENUE}"
OUT = (DAY, dt.time(9, 5), HOME, VENUE)


@pytest.fixture
def read(saved):
    return lambda *lines: read_bookings(saved("\n".join(lines)))


@pytest.fixture
def warnings(told):
    return lambda: "\n".join(line for line in told() if line.startswith("Warning"))


def gist(ride):
    ends = (", ".join(filter(None, (end.address, end.place))) for end in (ride.origin, ride.destination))
    return ride.date, ride.time, *ends


@pytest.mark.parametrize(
    ("header", "arrive_by"),
    [
        ("Wanneer;Hoe laat;Waar ophalen;Waarheen", False),
        ("Reisdag;Voorrijtijd;Laadadres;Losadres", False),
        ("Vervoer op;Vertr.;Herk.;Best.", False),
        ("Dag van de reis;Uiterlijk aankomen;Op welk adres halen wij u op?;Wat is de bestemming?", True),
        ("Trip date;What time must you be there?;Where should we pick you up?;Where are you going?", True),
    ],
)
def test_a_header_is_read_by_its_words_and_that_is_said(read, told, warnings, header, arrive_by):
    [ride] = read(header, RIDE)
    assert (gist(ride), ride.arrive_by, warnings()) == (OUT, arrive_by, "")
    assert "(D) = to_address" in told()[0]


def test_the_words_of_the_ends_beat_their_order(read):
    assert read("Datum;Tijd;Afzetten bij;Ophalen op", RIDE)[0].origin.address == VENUE


@pytest.mark.parametrize(
    ("header", "guessed"),
    [
        ("Datum;Begintijd;Van;Naar", "Begintijd (B)"),
        ("Datum;Tijd;Thuisadres;Locatie dagbesteding", "Thuisadres (C)"),
        ("Datum;Tijd;Van;Adres afspraak", "Adres afspraak (D)"),
        ("Datum;Tijd;Von;Nach", "Von (C)"),
    ],
)
def test_a_header_that_leaves_room_for_doubt_is_read_with_a_warning(read, warnings, header, guessed):
    assert gist(read(header, RIDE)[0]) == OUT
    assert f"{guessed}: is read as" in warnings()


@pytest.mark.parametrize(
    "header",
    [
        "Aanvraagdatum;Tijd;Van;Naar",
        "Datum;Tijd (UTC);Van;Naar",
        "Datum;Tijd;Factuuradres;Bestemming",
        "Datum;Tijd;Van;Woonadres",
        "Datum;Vertrek ziekenhuis;Woonadres;Ziekenhuis",
    ],
)
def test_a_header_about_something_else_is_not_read_for_want_of_a_better_one(refusal, header):
    assert "the column is missing" in refusal(read_bookings, f"{header}\n{RIDE}\n")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Datum;Gewenste reisdatum;Tijd;Van;Naar", f"1-1-2027;{RIDE}"),
        ("Start time;Datum van de rit;Hoe laat moet u er zijn?;Van;Naar", f"1-1-2027 20:00;{RIDE}"),
        ("Datum;Van;Ophaaladres;Bestemming", RIDE),
        ("Woonadres;Datum;Tijd;Van;Naar", f"Kerkstraat 3, Sluis;{RIDE}"),
        ("Jaar;Maand;Dag;Uur;Minuut;Van;Naar", f"{DAY.year};{DAY.month};{DAY.day};9;5;{HOME};{VENUE}"),
        ("Datum;Tijd;Traject", f"{DAY};9:05;{HOME} - {VENUE}"),
        ("Datum;Tijd;Rit", f"{DAY};9:05;van {HOME} naar {VENUE}"),
        ("Datum;Tijd;Woonadres;Woonplaats;Naar", f"{DAY};9:05;Kade 1;Goes;{VENUE}"),
        ("Datum;Tijd;Ophaaladres (Straat);Ophaaladres (Stad);Naar", f"{DAY};9:05;Kade 1;Goes;{VENUE}"),
        ("Datum;Ophaalvenster;Van;Naar", f"{DAY};8:50 - 9:20;{HOME};{VENUE}"),
        (f"Bestemming:;{VENUE}\nNaam;Datum;Tijd;Adres", f"Proef;{DAY};9:05;{HOME}"),
        (";Cliënt;;Afspraak;\nDatum;Adres;Plaats;Tijd;Adres", f"{DAY};Kade 1;Goes;9:05;{VENUE}"),
        (f"Aanvraag\nDatum;{DAY}\nTijd;9:05\nVan;{HOME}", f"Naar;{VENUE}"),
    ],
)
def test_the_ride_is_found_however_its_parts_are_spread(read, header, cells):
    assert [gist(ride) for ride in read(header, cells)] == [OUT]


def test_a_journey_that_can_be_cut_in_two_ways_is_refused(refusal):
    text = f"Datum;Tijd;Traject\n{DAY};9:05;{HOME} - {VENUE}\n{DAY};9:05;{HOME} - {VENUE}\n{DAY};9:05;A - B - C\n"
    assert "row 4, Traject" in refusal(read_bookings, text)


@pytest.mark.parametrize(
    "lines",
    [
        ["Datum;Tijd;Woonadres;Bestemming;Richting", f"{RIDE};heen", f"{BACK};terug"],
        [f"{HEADER};H/T", f"{RIDE};H", f"{BACK};T"],
        [f"{HEADER};H/T", f"{RIDE};H", f"{DAY};16:00;{VENUE};{HOME};T"],
        ["Datum;Tijd;Thuisadres;Dagbesteding", "Heenritten", RIDE, "Terugritten", BACK],
    ],
)
def test_a_ride_back_goes_home_whether_or_not_the_list_turned_it_round(read, lines):
    assert [ride.destination.address for ride in read(*lines)] == [VENUE, HOME]


def test_a_home_is_not_the_pickup_where_the_direction_is_not_understood(refusal):
    text = f"Datum;Tijd;Woonadres;Bestemming;Soort\n{RIDE};halen\n{BACK};brengen\n"
    assert "from_address" in refusal(read_bookings, text)


def test_a_ride_back_may_have_the_number_of_its_ride_out(read):
    assert [ride.id for ride in read(f"Nr;{HEADER}", f"7;{RIDE}", f"7;{DAY};16:00;{VENUE};{HOME}")] == ["7", "7-R"]


@pytest.mark.parametrize("header", ["Afspraak om", "Aankomsttijd (uu:mm)", "Aankomst bij de kerk"])
def test_an_arrival_counts_only_in_a_row_without_a_pickup_time(read, warnings, header):
    rides = read(f"{HEADER};{header}", f"{RIDE};10:00", f"{DAY};;{HOME};{VENUE};11:00")
    assert [(ride.time.hour, ride.arrive_by) for ride in rides] == [(9, False), (11, True)]
    assert f"row 2, {header}: is not read" in warnings()


def test_other_times_show_that_a_number_has_lost_its_zero(read):
    assert read(HEADER, f"{DAY};9.3;{HOME};{VENUE}", f"{DAY};9.45;{HOME};{VENUE}")[0].time == dt.time(9, 30)


@pytest.mark.parametrize(
    ("header", "cell", "aid", "in_doubt"),
    [
        ("Maakt u gebruik van een rolstoel?", "Ja", Aid.WHEELCHAIR, False),
        ("Soort vervoer", "Rolstoelvervoer", Aid.WHEELCHAIR, False),
        ("Rolstoel (Bijzonderheden)", "x", Aid.WHEELCHAIR, False),
        ("Aantal scootmobielen", "1", Aid.SCOOTER, False),
        ("Rolstoel", "ja + rollator", Aid.WHEELCHAIR, False),
        ("Hulpmiddel (R=rolstoel, S=scootmobiel)", "S", Aid.SCOOTER, False),
        ("Hulpmiddel", "Ik gebruik geen hulpmiddel", Aid.NONE, False),
        ("Hulpm.", "ROL", Aid.WHEELCHAIR, True),
        ("Hulpm.", "RLT", Aid.ROLLATOR, True),
        ("Hulpmiddel", "rolstoel en zuurstof", Aid.WHEELCHAIR, True),
        ("Hulpmiddel", "opvouwbare rolstoel, komt er niet uit", Aid.WHEELCHAIR, True),
    ],
)
def test_an_aid_in_doubt_is_warned_of_and_the_driver_reads_it(read, warnings, header, cell, aid, in_doubt):
    [ride] = read(f"{HEADER};{header}", f"{RIDE};{cell}")
    assert (ride.aid, ride.notes == cell, cell in warnings()) == (aid, in_doubt, in_doubt)


def test_a_kind_of_transport_tells_the_aid(read):
    rides = read(f"{HEADER};Soort vervoer", f"{RIDE};Zittend vervoer", f"{BACK};Rolstoelvervoer")
    assert [ride.aid for ride in rides] == [Aid.NONE, Aid.WHEELCHAIR]


def test_a_script_is_told_how_to_make_rides_of_return_times(saved, told):
    assert len(read_day(saved(f"{HEADER};Tijd terug\n{RIDE};16:00\n"))) == 1
    assert any('--column "Tijd terug=return_time"' in line for line in told())


def test_a_legend_says_what_a_code_means(read):
    assert read(f"{HEADER};Hulpmiddel", f"{RIDE};ROL", "ROL = rollator, RS = rolstoel")[0].aid == Aid.ROLLATOR


@pytest.mark.parametrize(
    ("header", "cell", "persons"),
    [
        ("Begel.", "J", 2),
        ("Gaat er iemand mee?", "Nee, ik reis alleen", 1),
        ("Hoeveel personen reizen er met u mee?", "2", 3),
        ("Met hoeveel personen reist u (inclusief uzelf)?", "2", 2),
        ("Wie gaat mee", "dochter", 2),
        ("Personen", "1 + begeleider", 2),
    ],
)
def test_a_party_in_other_words(read, header, cell, persons):
    assert read(f"{HEADER};{header}", f"{RIDE};{cell}")[0].persons == persons


@pytest.mark.parametrize(
    ("header", "cell"), [("Combineren toegestaan", "nee"), ("Indicaties", "rollator, solovervoer")]
)
def test_travelling_alone_in_other_words(read, header, cell):
    assert read(f"{HEADER};{header}", f"{RIDE};{cell}")[0].solo


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Naam;Naam reiziger", "Balie;Anna Proef"), ("Naam (Voornaam);Naam (Achternaam)", "Anna;Proef")],
)
def test_the_passengers_name_in_a_form(read, header, cells):
    assert read(f"{HEADER};{header}", f"{RIDE};{cells}")[0].passenger == "Anna Proef"

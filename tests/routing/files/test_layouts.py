"""How people lay out a list of rides, and what they type in it. Lines are written as in a Dutch CSV file."""

import datetime as dt

import pytest

from routing.files.bookings import read_bookings, read_day
from routing.files.rd import from_rd
from routing.model.booking import Aid
from routing.model.bounds import metres_between
from routing.model.place import Location, Point

DAY = dt.date.today() + dt.timedelta(days=30)
NEXT_DAY = DAY + dt.timedelta(days=1)
HEADER, RIDE = "Ritnummer;Datum;Ophaaltijd;Van;Naar", f"1;{DAY};9:05;Goes;Veere"


@pytest.fixture
def read(saved):
    return lambda *lines: read_bookings(saved("\n".join(lines)))


@pytest.fixture
def with_columns(read):
    """The one ride, with more columns."""
    return lambda headers, cells: read(f"{HEADER};{headers}", f"{RIDE};{cells}")[0]


@pytest.mark.parametrize(
    "lines",
    [
        ["Rit;Datum;Tijd;Ophaaladres;Postcode;Plaats;Bestemming;Postcode;Plaats;Naam"],
        ["Rit;Datum;Tijd;Adres;Postcode;Plaats;Bestemming;Postcode 2;Plaats 2;Naam"],
        ["Nr;Dag;Gewenste ophaaltijd;Adres (van);Van pc;Plaats vertrek;Adres;Postcode;Plaats;Naam cliënt"],
        [";;;Van;;;Naar;;;", "Rit;Datum;Tijd;Adres;Postcode;Plaats;Adres;Postcode;Plaats;Naam"],
        ["Rit;Datum;Tijd;Van;;;Naar;;;Naam", ";;;Adres;Postcode;Plaats;Adres;Postcode;Plaats;"],
    ],
)
def test_headers_find_their_end(read, lines):
    [ride] = read(*lines, f"1;{DAY};9:05;Kade 1;4461 AA;Goes;Dam 2;4351 AA;Veere;A. Proef")
    assert ride.origin == Location(None, "Kade 1", "4461 AA", "Goes")
    assert (ride.destination, ride.passenger) == (Location(None, "Dam 2", "4351 AA", "Veere"), "A. Proef")


def test_a_heading_over_the_columns_beats_their_order(read):
    [ride] = read(";;;Naar;;Van;", "Rit;Datum;Tijd;Adres;Plaats;Adres;Plaats", f"1;{DAY};9:05;Dam 2;Veere;Kade 1;Goes")
    assert ride.origin.place == "Goes"


def test_bare_headers_that_could_be_of_either_end_are_not_read(with_columns, told):
    ride = with_columns("Postcode;Postcode", "4461 AA;4351 AA")
    assert (ride.origin.postcode, ride.destination.postcode) == ("", "")
    assert "Postcode: the column is not read" in told()[0]


@pytest.mark.parametrize(
    "stray",
    [
        "Totaal;;;;;4",
        "Aantal ritten:;1",
        "Afgedrukt op 1-3-2027;;Pagina 1",
        "Let op: verzonnen",
        "Akkoord:;........",
        "---;---;---;---;---;---",
    ],
)
def test_totals_footers_and_headings_are_passed_over_and_named(read, told, stray):
    assert len(read(f"{HEADER};Personen", f"{RIDE};4", f"2{RIDE};1", stray)) == 2
    assert told()[0].startswith("Note: day.csv, row 4: ") and "is not read" in told()[0]


def test_a_row_of_hints_is_passed_over(read, told):
    assert len(read(HEADER, ";dd-mm-jjjj;uu:mm;;", RIDE)) == 1
    assert "row 2" in told()[0] and "hints" in told()[0]


@pytest.mark.parametrize("faulty", ["2;;;;;", ";;;;;rolstoel", f";{DAY};9:05;Goes;Veere;", "2;;;Totaalweg 1;Veere;"])
def test_a_ride_with_gaps_is_refused_and_not_passed_over(refusal, faulty):
    assert "row 3" in refusal(read_bookings, f"{HEADER};Hulpmiddel\n{RIDE};\n{faulty}\n")


def test_a_second_table_has_its_own_header(read):
    rides = read(HEADER, RIDE, "", "Ritnummer;Datum;Aankomsttijd;Naar;Van", f"2;{DAY};11:00;Goes;Veere")
    assert [(ride.arrive_by, ride.origin.address) for ride in rides] == [(False, "Goes"), (True, "Veere")]


def test_a_file_without_a_header_says_so(refusal):
    assert "no header with known names was found" in refusal(read_bookings, f"{RIDE}\n2{RIDE}\n")


def test_the_date_may_stand_in_headings(read, told):
    lines = [
        f"Ritten {DAY:%d-%m-%Y}",
        "Rit;Tijd;Van;Naar",
        "1;9:05;Goes;Veere",
        f"{NEXT_DAY:%A %d %B %Y}",
        "1;9:05;Goes;Veere",
    ]
    assert [ride.date for ride in read(*lines)] == [DAY, NEXT_DAY]
    assert f'row 3: "{DAY}" is taken from the heading' in "\n".join(told())


@pytest.mark.parametrize("title", ["Afgedrukt op 1-3-2027", "Week van 1-3-2027", "1-3-2027 tot 5-3-2027"])
def test_a_date_that_may_be_another_days_is_not_taken_from_a_title(refusal, title):
    assert "date: the column is missing" in refusal(read_bookings, f"{title}\nRit;Tijd;Van;Naar\n1;9:05;Goes;Veere\n")


@pytest.mark.parametrize(
    ("headers", "cells", "date", "time", "arrive_by"),
    [
        ("Datum", f"{DAY} 9:05", DAY, "09:05", False),
        ("Aankomsttijd", f"{DAY:%d-%m-%Y} 9.05", DAY, "09:05", True),
        ("Datum;Tijd (aankomst)", f"{DAY};9:05", DAY, "09:05", True),
        ("Datum;Tijd;Vertrek/Aankomst", f"{DAY};9:05;A", DAY, "09:05", True),
        ("Datum;Tijd;V/A", f"{DAY};9:05;V", DAY, "09:05", False),
        ("Datum;Tijd;Aankomstgarantie", f"{DAY};9:05;v", DAY, "09:05", True),
        ("Datum;Aankomst", f"{DAY};9:05", DAY, "09:05", True),
        ("rideDate;requestedPickupTime", f"{DAY};9:05", DAY, "09:05", False),
        ("Datum;Tijd", f"{DAY};aankomst 9:05", DAY, "09:05", True),
        ("Datum;Ophaaltijd;Aankomsttijd", f"{DAY};-;9:05", DAY, "09:05", True),
        ("Datum;Ophaaltijd;Afspraaktijd", f"{DAY};9:05;10:30", DAY, "09:05", False),
        ("date;time;arrive_by", f"{DAY};9:05;true", DAY, "09:05", True),
        ("Datum;Tijd", f"{DAY};30-12-1899 9:05:00", DAY, "09:05", False),
        ("Datum;Tijd", f"{DAY};24:00", NEXT_DAY, "00:00", False),
        ("Ophaalmoment", "2027-04-03T22:30:00Z", dt.date(2027, 4, 4), "00:30", False),
    ],
)
def test_when_a_ride_is(read, headers, cells, date, time, arrive_by):
    [ride] = read(f"Rit;Van;Naar;{headers}", f"1;Goes;Veere;{cells}")
    assert (ride.date, f"{ride.time:%H:%M}", ride.arrive_by) == (date, time, arrive_by)


@pytest.mark.parametrize(("other", "time"), [("0,395833", dt.time(6)), ("9,30", dt.time(0, 25))])
def test_the_other_times_show_what_a_fraction_means(read, other, time):
    assert read(HEADER, f"1;{DAY};0,25;Goes;Veere", f"2;{DAY};{other};Goes;Veere")[0].time == time


@pytest.mark.parametrize("times", [["0,25"], ["9,25", "9,75"], ["9,25", "10,5"]])
def test_a_number_that_can_mean_two_times_is_refused(refusal, times):
    rows = [f"{number};{DAY};{time};Goes;Veere" for number, time in enumerate(times)]
    assert "row 2, Ophaaltijd: the number" in refusal(read_bookings, "\n".join([HEADER, *rows]))


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        ("3/9/2027;9:30 AM", "though the times are American"),
        ("27-03-09;9:30", "over a year"),
        (f"{DAY.month}/28/{DAY.year};9:30", "with the month first"),
    ],
)
def test_a_date_that_may_be_meant_otherwise_is_warned_of(read, told, cells, warning):
    read(HEADER, f"1;{cells};Goes;Veere")
    assert warning in told()[0]


def test_a_week_may_number_each_day_anew_and_one_day_is_chosen(saved, told):
    week = saved("\n".join([HEADER, RIDE, f"1;{NEXT_DAY};9:05;Veere;Goes", f"2;{DAY};9:05;Goes;"]))
    assert [ride.origin.address for ride in read_day(week, day=NEXT_DAY)] == ["Veere"]
    assert told() == [f"Note: day.csv: rides of other days are left out: {DAY} (2)"]


@pytest.mark.parametrize(
    ("headers", "cells", "aid"),
    [
        *(("Soort hulpmiddel", words, Aid.WHEELCHAIR) for words in ("Handbewogen rolstoel", "E-rolstoel")),
        *(
            ("Hulpmiddel", words, Aid.WHEELCHAIR)
            for words in ("niet-opvouwbare rolstoel", "rolstoel (niet inklapbaar)")
        ),
        ("Hulpmiddel", "rollator + rolstoel", Aid.WHEELCHAIR),
        ("Hulpmiddel", "rolstoel, opvouwbaar", Aid.FOLDING_WHEELCHAIR),
        ("Hulpmiddel", "opvouwbare scootmobiel", Aid.SCOOTER),
        *(("Hulpmiddel", words, Aid.NONE) for words in ("Wandelstok", "geen rolstoel", "n.v.t.")),
        ("Rolstoel;Rollator", "ja;nee", Aid.WHEELCHAIR),
        ("Rolstoel (j/n);Rollator", ";x", Aid.ROLLATOR),
        ("Rolstoel", "opvouwbaar", Aid.FOLDING_WHEELCHAIR),
        ("Elektrische rolstoel;Handrolstoel", ";1", Aid.WHEELCHAIR),
        ("Hulpmiddel 1;Hulpmiddel 2", "rollator;scootmobiel", Aid.SCOOTER),
    ],
)
def test_aids(with_columns, headers, cells, aid):
    assert with_columns(headers, cells).aid == aid


@pytest.mark.parametrize("words", ["ja", "zuurstof", "rolstoel + scootmobiel", "R", "rolstoel?x2", "rolstoel, liggend"])
def test_an_aid_that_is_unknown_or_cannot_be_planned_is_refused(refusal, words):
    assert "row 2, Hulpmiddel" in refusal(read_bookings, f"{HEADER};Hulpmiddel\n{RIDE};{words}\n")


def test_a_cycle_takes_a_place_and_a_seat_and_the_driver_is_told(with_columns):
    ride = with_columns("Hulpmiddel;Opmerking", "tandem en hulphond;Bel aan")
    assert (ride.wheelchair_places, ride.seats, ride.guide_dog) == (1, 1, True)
    assert ride.notes == "Bel aan; tandem en hulphond"


@pytest.mark.parametrize(
    ("headers", "cells", "persons"),
    [
        ("Pers.", "2", 2),
        ("Personen", "1+1", 2),
        ("Aantal begeleiders", "2", 3),
        ("Begeleider", "ja", 2),
        ("Extra reizigers", "1", 2),
        ("Aantal (incl. begeleider)", "2", 2),
        ("Aantal (km)", "12", 1),
        ("Personen;Begeleider", "1;ja", 2),
        ("Personen;Begeleider", "2;ja", 2),
    ],
)
def test_the_size_of_a_party(with_columns, headers, cells, persons):
    assert with_columns(headers, cells).persons == persons


@pytest.mark.parametrize(
    ("header", "going", "gone"),
    [("Status", "Geboekt", "Geannuleerd"), ("Status aanvraag", "Toegekend", "Afgewezen"), ("Vervallen", "", "x")],
)
def test_a_cancelled_ride_is_left_out_and_named(read, told, header, going, gone):
    assert [ride.id for ride in read(f"{HEADER};{header}", f"{RIDE};{going}", f"2;{DAY};;;;{gone}")] == ["1"]
    assert told()[-1] == "Note: day.csv, row 3: is left out: the ride is cancelled"


@pytest.mark.parametrize(
    ("header", "cell", "warning"),
    [
        ("Status", "Wachtlijst", "is not a known status"),
        ("Opmerking", "komt met rolstoel", "is read as wheelchair"),
        ("Opmerking", "zit niet meer in een rolstoel", "speaks of an aid"),
        ("Opmerking", "wil voorin", "speaks of the front seat"),
        ("Beoordeling", "niet gehonoreerd", "seems to tell of a cancellation"),
        ("Patroon", "elke dinsdag", "seems to tell of rides on more days"),
        ("Opmerking", "moet er om 10 uur zijn", "speaks of a time of arrival"),
        ("Naam", "Dhr. en mevr. Proef", "speaks of more persons"),
        ("Oordeel", "afgewezen", "seems to tell of a cancellation"),
        ("Kamer tot kamer", "ja", "seems to tell of a choice for each ride"),
        ("Opmerking", "afgebeld door dochter", "speaks of a cancellation"),
        ("Retourtijd", "16:00", "seems to tell of a return ride"),
        ("Tijd (retour)", "16:00", "seems to tell of a return ride"),
        ("Voertuig", "Rolstoelbus", "seems to tell of an aid"),
        ("Kan uit rolstoel komen", "nee", "seems to tell of an aid"),
        ("Afwijkend ophaaladres", "Dam 2", "seems to tell of another address"),
        ("Naam", "A. Proef ♿", "speaks of an aid"),
        ("RS", "x", "Yes or no: wheelchair"),
        ("Opmerking", "begeleider gaat mee", "speaks of more persons"),
        ("Opmerking", "retour om 16:00", "speaks of a return ride"),
        ("Kinderen", "2", "seems to tell of more persons"),
        ("Fase", "geannuleerd", "seems to tell of a cancellation"),
        ("Regio", "België", "seems to tell of a country"),
    ],
)
def test_what_may_matter_and_is_not_read_gets_a_warning(with_columns, told, header, cell, warning):
    with_columns(header, cell)
    [line] = told()
    assert line.startswith("Warning: ") and header in line and warning in line


def test_any_other_unread_column_is_named(with_columns, told):
    with_columns("Kostenplaats;", "K1;los")
    assert told() == [f"Note: day.csv, {name}: the column is not read" for name in ("Kostenplaats", "(G)")]


def test_a_name_in_parts(with_columns):
    assert with_columns("Achternaam;Voorletters;Tussenvoegsel", "Proef;A.;van").passenger == "A. van Proef"


def test_an_id_that_an_export_keeps_as_text(read):
    assert read(HEADER, f'="007";{DAY};9:05;Goes;Veere')[0].id == "007"


def test_a_date_that_stands_once_holds_for_the_rows_below_it(read, told):
    assert [ride.date for ride in read(HEADER, RIDE, "2;;10:00;Goes;Veere")] == [DAY, DAY]
    assert told() == ["Warning: day.csv, row 3, Datum: is empty, and is read as the cell above it"]


def test_a_gap_among_repeated_dates_is_refused(refusal):
    assert "row 4, Datum: must not be empty" in refusal(read_bookings, f"{HEADER}\n{RIDE}\n2{RIDE}\n3;;9:05;Goes;Veere")


def test_a_return_without_the_aid_of_its_outward_ride_is_warned_of(read, told):
    read(f"{HEADER};Hulpmiddel;Naam", f"{RIDE};rolstoel;A. Proef", f"2;{DAY};15:00;Veere;Goes;;")
    assert told() == ["Warning: day.csv, row 3: has no aid, though the same journey the other way has one"]


def test_idem_is_the_cell_above(read):
    assert read(f"{HEADER};Hulpmiddel", f"{RIDE};rolstoel", f"2{RIDE};idem")[1].aid == Aid.WHEELCHAIR


@pytest.mark.parametrize(
    ("typed", "phone"), [("600000001", "0600000001"), ("31600000001", "+31600000001"), ("3,16E+10", "")]
)
def test_a_phone_gets_back_what_excel_took_or_is_warned_of(with_columns, told, typed, phone):
    assert (with_columns("Telefoon", typed).phone, len(told())) == (phone, not phone)


@pytest.mark.parametrize(
    ("headers", "cells", "destination"),
    [
        ("Naar straat;Naar huisnr;Naar huisletter", "Dam;3;A", Location(None, "Dam 3A")),
        ("Bestemming;Adres;Plaats", "Huize Proef;Dam 3;Veere", Location(None, "Huize Proef, Dam 3", "", "Veere")),
        ("Naar plaats;Naar land", "Hasselt;B", Location(None, place="Hasselt, België")),
        ("Naar plaats;Naar land", "Hasselt;NL", Location(None, place="Hasselt")),
        ("Naar", "51.548, 3.667", Location(Point(51.548, 3.667))),
        ("Naar plaats;Naar lat;Naar lon", "Veere;0;0", Location(None, place="Veere")),
        ("Naar X;Naar Y", "155000;463000", Location(Point(52.155174, 5.387206))),
    ],
)
def test_where_a_ride_goes(read, headers, cells, destination):
    assert read(f"Rit;Datum;Tijd;Van;{headers}", f"1;{DAY};9:05;Goes;{cells}")[0].destination == destination


@pytest.mark.parametrize(
    ("headers", "cells", "cause"),
    [
        ("Naar huisnummer", "3-jan", "Excel has made the date"),
        ("Naar lat;Naar lon", "520907;51214", "has it lost its decimal sign?"),
    ],
)
def test_what_excel_made_of_a_place_is_refused(refusal, headers, cells, cause):
    assert cause in refusal(read_bookings, f"{HEADER};{headers}\n{RIDE};{cells}\n")


@pytest.mark.parametrize(
    ("x", "y", "point"),
    [
        (120700.723, 487525.501, Point(52.37453253, 4.88352559)),
        (233883.131, 582065.167, Point(53.21938317, 6.56820053)),
    ],
)
def test_the_grid_agrees_with_the_published_positions_of_two_towers(x, y, point):
    assert metres_between(from_rd(x, y), point) < 1


UNNUMBERED, MEIJER, PROEF = "Naam;Datum;Tijd;Van;Naar", f"Meijer;{DAY};9:05;Goes;Veere", f"Proef;{DAY};9:05;Goes;Veere"


def test_a_ride_without_a_number_gets_the_same_one_in_any_row(read, told):
    first, second = (ride.id for ride in read(UNNUMBERED, MEIJER, PROEF))
    assert first != second and [ride.id for ride in read(UNNUMBERED, PROEF, MEIJER)] == [second, first]
    assert "no column has booking numbers" in told()[0]


def test_equal_rows_without_numbers_stay_two_rides(read):
    assert len({ride.id for ride in read(UNNUMBERED, PROEF, PROEF)}) == 2


def test_a_file_with_our_own_headers_must_have_numbers(refusal):
    text = f"date,pickup_time,from_place,to_place\n{DAY},9:05,Goes,Veere\n"
    assert "booking_id: the column is missing" in refusal(read_bookings, text)


def test_the_questions_of_a_form_beat_its_own_columns(read):
    questions = "Op welke dag reist u?;Hoe laat moet u er zijn?;Waar halen we u op?;Waar gaat u naartoe?"
    [ride] = read(f"{questions};Met hoeveel personen reist u?", f"{DAY};9:05;Goes;Veere;3")
    assert (ride.date, ride.arrive_by, ride.origin.address, ride.persons) == (DAY, True, "Goes", 3)


def test_a_question_about_the_way_back_is_not_read_as_the_pickup(refusal):
    text = f"Datum;Hoe laat wilt u terug opgehaald worden?;Van;Naar\n{DAY};16:00;Goes;Veere\n"
    assert "pickup_time / arrive_by: the column is missing" in refusal(read_bookings, text)


def test_a_verb_with_a_preposition_is_read_by_its_cells(read):
    [ride] = read("Rit;Datum;Ophalen om;Ophalen bij;Brengen naar", RIDE)
    assert (ride.time, ride.origin.address, ride.destination.address) == (dt.time(9, 5), "Goes", "Veere")


def test_a_databases_null_is_an_empty_cell(with_columns):
    ride = with_columns("Hulpmiddel;Telefoon", "NULL;NULL")
    assert (ride.aid, ride.phone) == (Aid.NONE, "")


def test_the_unused_rows_of_a_template_are_passed_over_and_named(read, told):
    assert len(read(HEADER, RIDE, f"2;{DAY};;;", "3;;;;")) == 1
    assert "rows 3-4: is not read" in told()[0]


def test_a_reports_page_heading_is_passed_over(read):
    assert len(read(HEADER, RIDE, "Dagstaat;;;Pagina 2;", f"2{RIDE}")) == 2


@pytest.mark.parametrize(
    ("words", "aid"),
    [("opv. rolst.", Aid.FOLDING_WHEELCHAIR), ("scootm.", Aid.SCOOTER), ("loopt zelfstandig", Aid.NONE)],
)
def test_aids_as_they_are_jotted_down(with_columns, words, aid):
    assert with_columns("Hulpm.", words).aid == aid


def test_a_cell_that_xml_puts_under_a_merged_one_stands_beside_it(saved):
    def row(*cells, merged=""):
        tags = [f'<Cell ss:MergeDown="{int(cell == merged)}"><Data>{cell}</Data></Cell>' for cell in cells]
        return f"<Row>{''.join(tags)}</Row>"

    rows = row(*HEADER.split(";")) + row(*RIDE.split(";"), merged=str(DAY)) + row("2", "10:00", "Veere", "Goes")
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    text = f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet><Table>{rows}'
    second = read_bookings(saved(f"{text}</Table></Worksheet></Workbook>"))[1]
    assert (second.date, second.time, second.destination.address) == (DAY, dt.time(10), "Goes")


@pytest.mark.parametrize(
    "header",
    [
        "1) Rit;2) Datum;3) Tijd;4) Van;5) Naar",
        "Rit / Ride no;Datum / Date;Tijd / Time;Van / From;Naar / To",
        "qryDag.Ritnr;qryDag.Datum;qryDag.Tijd;qryDag.Van;qryDag.Naar",
        "Rit;Datum;Tijd;Adres A;Adres B",
        "Rit;Datum afspraak;Ophaaltijd;Thuisadres;Bestemming",
    ],
)
def test_headers_with_more_than_their_name(read, header):
    [ride] = read(header, RIDE)
    assert (ride.id, ride.date, ride.origin.address, ride.destination.address) == ("1", DAY, "Goes", "Veere")


def test_a_date_without_a_year_is_the_nearest_and_is_warned_of(read, told):
    assert read(HEADER, f"1;{DAY:%a %d %b};9:05;Goes;Veere")[0].date == DAY
    assert told()[0].startswith("Warning") and "has no year" in told()[0]


def test_a_long_span_of_time_is_refused_as_such(refusal):
    assert "is a span of time" in refusal(read_bookings, f"{HEADER}\n1;{DAY};9:00 - 11:30;Goes;Veere\n")


def test_a_script_can_say_what_headers_mean(saved):
    path = saved(f"Rit;Datum;Klok;Van;Naar;Weer weg\n{RIDE};15:00\n")
    rides = read_day(path, columns={"klok": "pickup_time", "Weer weg": "return_time"})
    assert [(ride.time.hour, ride.origin.address) for ride in rides] == [(9, "Goes"), (15, "Veere")]


@pytest.mark.parametrize(
    ("columns", "cause"), [({"Klok": "date"}, "Klok: the column is missing"), ({"Van": "x"}, "use one of")]
)
def test_a_meaning_that_does_not_fit_is_refused(refusal, columns, cause):
    assert cause in refusal(lambda path: read_day(path, columns=columns), f"{HEADER}\n{RIDE}\n")

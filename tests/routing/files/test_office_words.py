import pytest

from routing.files.bookings import read_bookings


@pytest.mark.parametrize(
    ("headers", "arrive_by"),
    [
        ("Voorrijtijd;Laadadres;Losadres", False),
        ("Uiterlijk aankomen;Van;Eindbestemming", True),
        ("Afspraak om;Van;Waarheen", True),
    ],
)
def test_an_office_may_have_its_own_words_for_the_time_and_the_ends(tmp_path, headers, arrive_by):
    file = tmp_path / "rides.csv"
    file.write_text(f"Ritnummer;Datum;{headers}\nA1;14-04-2027;09:30;Proeflaan 2, Zwolle;Voorbeeldweg 4, Kampen\n")
    (booking,) = read_bookings(file)
    assert (f"{booking.time:%H:%M}", booking.arrive_by) == ("09:30", arrive_by)
    assert "Proeflaan 2" in booking.origin.address
    assert "Voorbeeldweg 4" in booking.destination.address

import csv

from django.core.management import call_command


def geocoded(source, target):
    call_command("geocode", source, out=target)
    return list(csv.DictReader(target.open(encoding="utf-8")))


def test_the_users_own_columns_are_kept_and_named(tmp_path, capsys):
    (tmp_path / "in.csv").write_text("Naam;Plaats;Status\nA. Proef;Zwolle;verhuisd\n")
    [row] = geocoded(tmp_path / "in.csv", tmp_path / "out.csv")
    assert (row["Naam"], row["original_Status"], row["status"]) == ("A. Proef", "verhuisd", "approximate")
    assert "Status: is no part of the address, and is copied, as original_Status" in capsys.readouterr().out
    assert geocoded(tmp_path / "out.csv", tmp_path / "again.csv") == [row]


def test_a_house_number_that_became_a_date_goes_to_review(tmp_path):
    (tmp_path / "in.csv").write_text("Straat;Huisnummer;Plaats\nKade;3-jan;Zwolle\n")
    [row] = geocoded(tmp_path / "in.csv", tmp_path / "out.csv")
    assert row["status"] == "review" and "Excel has made the date" in row["reason"]

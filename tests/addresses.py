"""A small, made-up address register. The towns and four-digit postcodes are real, and the houses are not."""

from routing.addresses.importing import import_addresses
from tests.tables import csv_bytes

HEADER = [
    "straat",
    "huisnummer",
    "huisletter",
    "huisnummertoevoeging",
    "postcode",
    "woonplaats",
    "gemeente",
    "provincie",
    "lat",
    "lon",
]
HAGUE = "'s-Gravenhage", "'s-Gravenhage", "Zuid-Holland"
UTRECHT = "Utrecht", "Utrecht", "Utrecht"
LELYSTAD = "Lelystad", "Lelystad", "Flevoland"
ADDRESSES = [
    ("Proefstraat", 1, "", "", "2511ZA", *HAGUE, 52.0780, 4.3160),
    ("Proefstraat", 3, "", "", "2511ZA", *HAGUE, 52.0784, 4.3164),
    ("Burgemeester de Wit-laan", 8, "", "", "2511ZB", *HAGUE, 52.0790, 4.3180),
    ("Sint-Jorisplein", 2, "", "", "5211ZA", "'s-Hertogenbosch", "'s-Hertogenbosch", "Noord-Brabant", 51.6890, 5.3030),
    ("Molenpad", 5, "", "", "6065ZA", "Montfort", "Roerdalen", "Limburg", 51.1260, 5.9480),
    ("Molenpad", 5, "", "", "3417ZA", "Montfoort", "Montfoort", "Utrecht", 52.0450, 4.9490),
    ("Weverskade", 14, "", "", "3511ZA", *UTRECHT, 52.0900, 5.1160),
    ("Weverskade", 14, "D", "1", "3511ZA", *UTRECHT, 52.0905, 5.1165),
    ("Weverskade", 14, "D", "2", "3511ZA", *UTRECHT, 52.0910, 5.1170),
    ("Weverskade", 16, "A", "", "3511ZA", *UTRECHT, 52.0915, 5.1175),
    ("Weverskade", 16, "B", "", "3511ZA", *UTRECHT, 52.0915, 5.1175),
    ("Weverskade", 141, "", "", "3511ZB", *UTRECHT, 52.0930, 5.1190),
    ("Berkstraat", 7, "", "", "3512ZA", *UTRECHT, 52.0940, 5.1230),
    ("Lijsterhof", 7, "", "", "3512ZB", *UTRECHT, 52.0950, 5.1240),
    ("Luisterhof", 9, "", "", "3512ZC", *UTRECHT, 52.0960, 5.1250),
    ("Proefvaart NZ", 4, "", "", "3512ZD", *UTRECHT, 52.0970, 5.1260),
    ("2e Dwarsweg", 6, "", "", "3512ZE", *UTRECHT, 52.0980, 5.1270),
    ("Kerkstraat", 7, "", "", "8011ZA", "Zwolle", "Zwolle", "Overijssel", 52.5120, 6.0930),
    ("Laan 1917", 6, "", "", "7876ZA", "Valthermond", "Borger-Odoorn", "Drenthe", 52.8800, 6.9600),
    ("Archipel 40", 4, "", "", "8224ZA", *LELYSTAD, 52.5110, 5.4980),
    ("Archipel 04", 40, "", "", "8224ZB", *LELYSTAD, 52.5130, 5.5000),
    ("Skûtsjewei", 2, "", "", "9104ZA", "Damwâld", "Dantumadiel", "Fryslân", 53.2900, 5.9980),
    ("Dorpsweg", 1, "", "", "9951ZA", "Winsum", "Het Hogeland", "Groningen", 53.3300, 6.5200),
    ("Dorpsweg", 1, "", "", "8831ZA", "Winsum", "Waadhoeke", "Fryslân", 53.1520, 5.6320),
]


def load_addresses(folder, rows=ADDRESSES, index=None):
    source = folder / "bag.csv"
    source.write_bytes(csv_bytes([HEADER, *rows], ";"))
    return import_addresses(source, index=index)

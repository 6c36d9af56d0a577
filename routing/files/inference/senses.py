"""What the words of any header speak of: "Ophaaladres" and "Waar halen we u op?" both speak of a place to leave."""

from enum import StrEnum, auto
from functools import lru_cache

from routing.files.columns import FILLERS, LONGEST_HEADER, header_words, names
from routing.files.end_columns import PART_NAMES


class Sense(StrEnum):
    FROM = auto()
    TO = auto()
    START = auto()  # of the ride, but perhaps of an appointment or of filling in a form
    END = auto()
    HOME = auto()
    VENUE = auto()  # what people go to
    PRESENT = auto()
    EARLIEST = auto()
    LATEST = auto()
    OUT = auto()
    BACK = auto()
    RIDE = auto()
    ORDER = auto()
    WANTED = auto()
    WHERE = auto()
    DATE = auto()
    YEAR = auto()
    MONTH = auto()
    TIME = auto()
    MINUTE = auto()
    CODE = auto()
    CALLED = auto()
    PERSON = auto()
    PERSONS = auto()
    COMPANION = auto()
    ALONG = auto()
    IN_ALL = auto()
    AID = auto()
    FRONT = auto()
    SHARING = auto()
    STATUS = auto()
    PHONE = auto()
    REMARK = auto()
    OTHER = auto()  # another time, place or person than the ride's
    UNKNOWN = auto()


VOCABULARY = {
    Sense.FROM: "ophaal ophalen opgehaald oph afhaal afhalen haal halen instap instappen opstap opstappen oppik "
    "oppikken vertrek vertrekken vertrekt weg herkomst oorsprong vandaan vanuit laad laden voorrij voorrijden "
    "voorrijd klaarstaan pickup pickedup pick pu collect collection collected origin source depart departure dep "
    "leave leaving boarding",
    Sense.TO: "bestemming bestem best naartoe waarheen breng brengen gebracht wegbrengen afzet afzetten afgezet "
    "uitstap uitstappen afstap afstappen aankomst aankomen arriveren aflever afleveren los lossen doel destination "
    "dropoff droppedoff drop deliver arrival arrive arr going go",
    Sense.START: "start begin begint beginnen ingang",
    Sense.END: "eind einde eindigt end klaar afloop afgelopen na",
    Sense.HOME: "woon woont thuis huis verblijf home residence",
    Sense.VENUE: "afspraak afspr ziekenhuis kliniek poli polikliniek behandeling behandel dagbesteding dagopvang "
    "dagcentrum school activiteit evenement bezoek uitje werk zorgaanbieder appointment appt hospital clinic venue",
    Sense.PRESENT: "aanwezig aanvang erzijn terplaatse binnen meld melden bethere",
    Sense.EARLIEST: "vroegst vroegste earliest",
    Sense.LATEST: "uiterlijk uiterlijke uiterste laatst laatste tot latest until deadline",
    Sense.OUT: "heen outward outbound",
    Sense.BACK: "terug retour naarhuis return back inbound",
    Sense.RIDE: "rit ritten reis reizen reist vervoer vervoerd taxi transport uitvoer uitvoering traject route ride "
    "trip travel journey service",
    Sense.ORDER: "boeking opdracht order bestelling bestel aanvraag reservering res bon booking reservation job",
    Sense.WANTED: "gewenst gewenste wens gevraagd gevraagde afgesproken voorkeur geboekte bestelde "
    "aangevraagde requested desired preferred",
    Sense.WHERE: "waar plek halte where",
    Sense.DATE: "datum dat dag wanneer date day when dt",
    Sense.YEAR: "jaar year",
    Sense.MONTH: "maand mnd month",
    Sense.TIME: "tijd tijdstip tijden tijdvak venster hoelaat uur moment time hour window slot",
    Sense.MINUTE: "minuut minuten min minute minutes",
    Sense.CODE: "id nummer nr number no code ref referentie reference kenmerk",
    Sense.CALLED: "naam name",
    Sense.PERSON: "reiziger passagier klant client pashouder pas wmo bewoner deelnemer patient leerling lid gast "
    "inwoner wie guest passenger customer traveller traveler rider resident",
    Sense.PERSONS: "personen pers mensen reizigers passagiers inzittenden deelnemers volwassenen pax people persons "
    "passengers travellers travelers adults",
    Sense.COMPANION: "begeleider begeleiders begeleiding beg bgl medereiziger medereizigers meereiziger meereizigers "
    "meereizende meereizenden reisgenoot reisgenoten introduce introducees iemand companion companions escort "
    "escorts carer attendant",
    Sense.ALONG: "mee extra meereizen additional accompanying",
    Sense.IN_ALL: "totaal incl inclusief total including",
    Sense.AID: "hulpmiddel hulpmiddelen loophulpmiddel mobiliteit aid aids mobility",
    Sense.FRONT: "voorin voorstoel frontseat",
    Sense.SHARING: "combineren combinatie combi combineerbaar gecombineerd delen pooling sharing share",
    Sense.STATUS: "status",
    Sense.PHONE: "telefoon tel mobiel gsm bereikbaar bereiken phone telephone mobile",
    Sense.REMARK: "opmerking opmerkingen bijzonderheden toelichting notitie wensen bericht "
    "aandachtspunt aandachtspunten remarks comments notes requests",
    Sense.OTHER: "geboorte geb birth dob factuur invoice billing mail email ip contact contactpersoon aanvrager "
    "aangevraagd aangemaakt aanmaak geboekt besteld ingevoerd invoer ingevuld ingediend ingezonden inzending "
    "verzonden ontvangen gewijzigd wijziging mutatie registratie export tijdstempel timestamp voltooien voltooid "
    "created modified updated submitted submission entry completion booked werkelijk werkelijke gerealiseerd "
    "gerealiseerde realisatie verwacht verwachte berekende actual estimated expected eta duur reistijd rijtijd "
    "wachttijd duration marge geldig vervaldatum vorige oud oude previous chauffeur driver vervoerder "
    "voertuig wagen vehicle standplaats huisarts via tussenstop afwijkend afwijkende prijs tarief kosten bijdrage "
    "km afstand zone zones utc gmt niet not excl exclusief excluding zonder naast behalve besides annulering "
    "geannuleerd afgemeld cancelled",
}
PREPOSITIONS = {"van": Sense.FROM, "vanaf": Sense.FROM, "from": Sense.FROM, "naar": Sense.TO, "to": Sense.TO}
SMALL_WORDS = FILLERS | frozenset(
    names("dd mm jj jjjj yy yyyy uu hh ss verplicht optioneel optional speciale special")
    + names("u uw je jij jouw ik mijn we wij er een en op bij in te met aan voor is zijn wat welk welke hoe hoeveel")
    + names("wil wilt moet moeten mag mogen kunnen worden wordt gaat gaan komen heeft hebt neemt gebruikt gebruik")
    + names("maakt zit zitten staan waarop graag uzelf aantal aant gepland volledig volledige a an at by on be do")
    + names("soc sociaal sociale med medisch medische mag toegestaan mogelijk allowed")
    + names("you your we must should will would like want what which how many are have use need bring with full")
)
TERMS: dict[str, str] = {name: part for part, known in PART_NAMES.items() for name in known}
TERMS |= {"adr": "address", "str": "address", "pl": "place", "geom": "position", "postal": "postcode"}
TERMS |= {term: sense for sense, terms in VOCABULARY.items() for term in terms.split()}
SHORTEST_STEM = 4  # letters; anything shorter turns up in other words by chance


@lru_cache(maxsize=4096)
def senses_of(header: str) -> frozenset[str]:
    """Members of `Sense`, and the parts of an address as `end_columns` calls them."""
    terms = _terms(header_words(header[:LONGEST_HEADER]))
    senses = {TERMS.get(term, Sense.UNKNOWN) for term in terms if term not in PREPOSITIONS}
    if {Sense.WHERE, Sense.OUT} <= senses:  # "Waar wilt u heen?"
        senses.add(Sense.TO)
    has_a_side = not senses.isdisjoint((Sense.FROM, Sense.TO))
    for term, following in zip(terms, [*terms[1:], ""], strict=False):
        # In "Adres van de school" and "want to be picked up" they tell no side.
        leads_to_a_part = TERMS.get(following) in (*PART_NAMES, Sense.WHERE, Sense.TIME, Sense.CALLED, Sense.CODE)
        if term in PREPOSITIONS and (not following or (leads_to_a_part and not has_a_side)):
            senses.add(PREPOSITIONS[term])
    return frozenset(senses)


def _terms(said: list[str]) -> list[str]:
    terms: list[str] = []
    rest = [word.rstrip("0123456789") for word in said]
    while rest:
        word = rest.pop(0)
        if rest and word + rest[0] in TERMS:  # "pick up"
            word += rest.pop(0)
        if word and (word in TERMS or word not in SMALL_WORDS):
            terms += _compound(word) or _abbreviated(word) or _stems_in(word)
    return terms


@lru_cache(maxsize=4096)
def _compound(word: str) -> tuple[str, ...]:
    """Dutch joins its words, at times with an s between them. Nothing, unless every piece is known."""
    if word in TERMS or word in PREPOSITIONS:
        return (word,)
    for cut in range(len(word) - 2, 1, -1):
        head, tail = word[:cut], word[cut:]
        if (head in TERMS or head in PREPOSITIONS) and (rest := _compound(tail) or _compound(tail.removeprefix("s"))):
            return head, *rest
    return ()


def _abbreviated(word: str) -> tuple[str, ...]:
    """The start of words that all speak of the same, such as "Begel."."""
    whole = sorted((term for term in TERMS if len(word) >= SHORTEST_STEM and term.startswith(word)), key=len)
    return tuple(whole[:1]) if len({TERMS[term] for term in whole}) == 1 else ()


def _stems_in(word: str) -> tuple[str, ...]:
    """The longest known start and end of a word that is not known as a whole."""
    sizes = range(len(word) - 1, SHORTEST_STEM - 1, -1)
    start = next((word[:size] for size in sizes if word[:size] in TERMS), word)
    end = next((word[-size:] for size in sizes if word[-size:] in TERMS), word)
    return start, word, end

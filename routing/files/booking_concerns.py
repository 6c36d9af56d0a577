"""The words by which a column that is not read shows that it may matter to a ride."""

import re

from routing.errors import Message
from routing.files.columns import Concern, names

PLACE_WORDS = r"rolst|wheel ?chair|scootm|\bscoot(er)?\b|handbike|driewiel|\btandem\b|brancard|stretcher|\bliggend"
AID_WORDS = rf"{PLACE_WORDS}|rollator|looprek|hulphond|geleidehond|(guide|assistance) dog|zuurstof"
AID_CODES = r"\b(e?rol|e?rs|rlt|scm|wch[rsc]?)\b"
CANCEL_WORDS = (
    r"annul|cancel|vervall|vervalt|afgemeld|afgezegd|afgebeld|geschrapt|gaat niet (door|mee)|overleden|verwijderd"
    r"|deleted|afgewezen|afgekeurd|geweigerd|rejected|declined|ingetrokken|no show|\bloos\b|loosmeld"
)
GOES_AHEAD = names(
    "geboekt bevestigd gepland ingepland actief open nieuw definitief akkoord ok gewijzigd aangevraagd goedgekeurd "
    "toegekend toegewezen geaccepteerd booked confirmed planned scheduled active new changed approved accepted"
)
A_STATUS = (  # "Akkoord" alone is more often the place for a signature
    rf"^(?!akkoord)({'|'.join(GOES_AHEAD)}|ziek|afwezig|vakantie|wachtlijst|optie|concept|pending)$|^(niet|not) \w"
)
A_NEED = r"^(sm|wc|lopend|ambulant|zittend)$|hond\b|\blift|instap|overstap|kinderzit|zitverhog|blind|slechtzi"
SEAT_WORDS = r"\bvoorin|front seat|\bsolo|individu|alleen (reiz|vervoer)|(niet|geen) (ge)?combi|rechtstreeks"
PARTY_WORDS = (
    r"\bbegel|begeleid|medereiz|meereiz|reisgeno|companion|escort|\b\d (pers|personen|persons)\b|\bpartner\b|echtgeno"
    r"|echtpaar|\b(dhr|heer|meneer) (en )?(mevr|mw)|^fam\b|\b(gaat|gaan|reist|reizen) mee"
    r"|\bmet (dochter|zoon|man|vrouw|kind)"
)
RETURN_WORDS = r"retour|\bterug(?!bel)|\breturn|round ?trip|\bv v\b"
OF_THE_OFFICE = re.compile(r"betaal|paid|factu|invoic|declar|privacy|voorwaarden|terms|consent|nieuwsbrief|sms|mail")
ARRIVAL_WORDS = r"aankom|arriv|uiterlijk|\ber (\w+ ){0,4}zijn\b|aanwezig zijn"
COUNTRY_WORDS = r"\b(belgie|belgium|belgique|duitsland|germany|deutschland|luxemburg|frankrijk|france|buitenland)\b"


def _concern(subject: str, anywhere: str, in_header: str, in_cells: str = "") -> Concern:
    return Concern(
        subject, re.compile(f"{anywhere}|{in_header}"), re.compile(f"{anywhere}|{in_cells or anywhere}", re.M)
    )


CONCERNS = {
    "aid": _concern(
        Message("an aid"),
        AID_WORDS,
        rf"hulpm|\baids?\b|mobilit|hond|\bdog|vouw|klapba|fiets|indicatie(?!.*(geldig|datum|nummer|nr))|overstap|\blift|\bwc\b|{AID_CODES}",
        f"{A_NEED}|{AID_CODES}",
    ),
    "party": _concern(
        Message("more persons"),
        PARTY_WORDS,
        r"personen|persons|\bpers\b|\bpax|kinder|child|\baant|aantal|seats"
        r"|zitplaats|volwassen|adult|lopend|lopers|ambulant|hoeveel|\bmee\b",
    ),
    "cancellation": _concern(
        Message("a cancellation"),
        CANCEL_WORDS,
        r"afmeld|actief|\bactive|doorgang|gaat door|status|besluit",
        A_STATUS,
    ),
    "country": _concern(Message("a country"), COUNTRY_WORDS, r"\bland(code)?\b|country"),
    "return": _concern(
        Message("a return ride"),
        RETURN_WORDS,
        r"\bheen\b|richting|direction|\bklaar|naar huis|eindtijd|afloop",
        r"(?s:\A(?=.*^h$)(?=.*^t$))|naar huis|^brengen$",
    ),
    "repeat": _concern(
        Message("rides on more days"),
        r"wekelijks|dagelijks|\b(elke|iedere) \w*(dag|week)|weekly|daily",
        r"herha|frequen|repeat|recurr|einddatum|\bdagen\b",
    ),
    "seat": _concern(
        Message("the front seat, or travelling alone"), SEAT_WORDS, r"combi|\balleen|\balone|shar(e|ing)|\bpool"
    ),
    "choice": _concern(Message("a choice for each ride"), r"(?!)", r"(?!)"),  # any other column of yes and no
    "address": _concern(
        Message("another address"),
        r"tussenstop",
        r"^(?!.*(mail|factuur|\bip\b)).*(adres|address|bestemming|destination|\bvia\b|\bstop)",
    ),
    "arrival": _concern(
        Message("a time of arrival"),
        ARRIVAL_WORDS,
        r"aankomst|arriv|afspraak|appointment|aanwezig|breng",
        r"(?s:\A(?=.*^a$)(?=.*^v$))",
    ),
}

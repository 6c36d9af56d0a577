"""From a file's bytes to its text, however it was saved."""

import codecs
import re
import unicodedata
from collections import Counter
from functools import lru_cache
from pathlib import Path

from routing.errors import InputError, Message, Problem
from routing.files.limits import MOST_BYTES, check_bytes

MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ACCENT_IN_UTF8 = re.compile(rb"\xc3[\x80-\xbf]")
ANOTHER_SCRIPT = re.compile(rb"[\x80-\x9f\xa1-\xff]{6}")  # no word in Windows-1252 has so many accents in a row
OLD_CODE_PAGES = {"cp850": "MS-DOS", "mac_roman": "Macintosh"}
COMMONEST = "ëé’"
USUAL_AFTER_A_LETTER = "ïöüèêâáàäçóôíúûîñãåøßýþð…”´\u00a0"
USUAL_ELSEWHERE = USUAL_AFTER_A_LETTER + "ÉËÖÜÇÅØ‘“–—€°±½×·•"
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
END_OF_FILE_MARKS = "\x1a\x00"
APOSTROPHES = re.compile("['`´‘’ʼ]")
ASCII_FOLDED = bytes(code if bytes([code]).isalnum() else ord(" ") for code in range(256)).lower()
NOT_A_WORD = re.compile(r"[\W_]+")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(Problem(Message("cannot be read: {cause}", cause=error.strerror), str(path))) from error
    check_bytes(len(data), str(path))
    return data


def decode(data: bytes, name: str) -> str:
    """The text, with line feeds as line ends and accents in their composed form."""
    try:
        text = data.decode(find_encoding(data))
    except UnicodeDecodeError as error:
        cause = Message("the text is damaged, or in a mixed or foreign encoding; save the file as UTF-8")
        raise InputError(Problem(cause, name, data.count(b"\n", 0, error.start) + 1)) from error
    text = text.replace("\ufeff", "").rstrip(END_OF_FILE_MARKS)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := CONTROL.search(text):
        cause = Message("this is not text: the file is damaged, or of another kind")
        raise InputError(Problem(cause, name, text.count("\n", 0, control.start()) + 1))
    return unicodedata.normalize("NFC", text)


def words(text: str) -> list[str]:
    """For comparing what people type: lower case, with no accents, apostrophes or punctuation."""
    if text.isascii():  # nearly always, and several times as fast
        return text.encode().translate(ASCII_FOLDED, b"'`").decode().split()
    letters = unicodedata.normalize("NFKD", APOSTROPHES.sub("", text).replace("♿", " rolstoel "))
    return NOT_A_WORD.sub(" ", "".join(char for char in letters if not unicodedata.combining(char)).casefold()).split()


@lru_cache(maxsize=4096)  # towns, streets and headers come back row after row
def squeeze(text: str) -> str:
    return "".join(words(text))


def find_encoding(data: bytes) -> str:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    if start.count(0) > len(start) // 3:
        return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Read as Windows-1252, the sound part of a damaged UTF-8 file would be garbled in silence.
        return "utf-8" if ACCENT_IN_UTF8.search(data) or ANOTHER_SCRIPT.search(data) else _likeliest_code_page(data)
    return "utf-8"


def encoding_remark(data: bytes, text: str) -> str:
    """Nothing in a file marks these code pages, so the user gets a word by which to check the choice."""
    if system := OLD_CODE_PAGES.get(find_encoding(data)):
        word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        values = {"system": system, "word": word[0] if word else ""}
        return Message("is read as saved for {system}; if {word} is spelt wrongly, save it as UTF-8", **values)
    return ""


def _likeliest_code_page(data: bytes) -> str:
    """The one that makes the most usual letters of the bytes above 127. A tie goes to the earlier."""
    is_old_mac = b"\r" in data and b"\n" not in data
    code_pages = ("mac_roman", "cp1252", "cp850") if is_old_mac else ("cp1252", "cp850", "mac_roman")
    odd_bytes = Counter(re.findall(rb"([a-z]?)([\x80-\xff])", data))

    def likelihood(code_page: str) -> int:
        total = 0
        for (letter_before, byte), count in odd_bytes.items():
            character = byte.decode(code_page, "replace")
            usual = USUAL_AFTER_A_LETTER if letter_before else USUAL_ELSEWHERE
            total += count * (3 if character in COMMONEST else 2 if character in usual else 0)
        return total

    return max(code_pages, key=likelihood)

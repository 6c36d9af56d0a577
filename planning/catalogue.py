"""Keeping the Dutch catalogue in step with the source. For developers only: it needs Babel, but not GNU gettext."""

from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).parent.parent
PO_FILE = ROOT / "planning/locale/nl/LC_MESSAGES/django.po"
MO_FILE = PO_FILE.with_suffix(".mo")
SOURCES = ("routing/**/*.py", "planning/**/*.py", "valys/**/*.py", "templates/**/*.html", "templates/**/*.txt")
MARKERS = DEFAULT_KEYWORDS | {
    "Message": None,
    "gettext_lazy": None,
    "gettext_noop": None,
    "ngettext_lazy": DEFAULT_KEYWORDS["ngettext"],
    "pgettext_lazy": DEFAULT_KEYWORDS["pgettext"],
}


def stored_catalogue() -> Catalog:
    with PO_FILE.open("rb") as file:
        return read_po(file, abort_invalid=True)


def current_catalogue() -> Catalog:
    """Every marked text of the source, with the translation that the .po file has for it, if any."""
    stored = stored_catalogue()
    current = Catalog()
    current.mime_headers, current.header_comment, current.fuzzy = stored.mime_headers, stored.header_comment, False
    for path in sorted(path for pattern in SOURCES for path in ROOT.glob(pattern)):
        for text, context in _marked_in(path):
            current.add(text, locations=[(path.relative_to(ROOT).as_posix(), 0)], context=context)
    for entry in current:
        known = stored.get(entry.id, entry.context)
        if entry.id and known and known.id == entry.id and not known.fuzzy:
            entry.string = known.string
    return current


def untranslated(catalogue: Catalog) -> list[str]:
    return [forms(entry.id)[0] for entry in catalogue if entry.id and not all(forms(entry.string))]


def forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    """The singular and the plural, or the one form of a text that has no plural."""
    return tuple(text) if isinstance(text, tuple | list) else (text or "",)


def compiled(catalogue: Catalog) -> bytes:
    content = BytesIO()
    write_mo(content, catalogue)
    return content.getvalue()


def store(catalogue: Catalog) -> None:
    content = BytesIO()
    write_po(content, catalogue, width=120, include_lineno=False)
    PO_FILE.write_bytes(content.getvalue())
    MO_FILE.write_bytes(compiled(stored_catalogue()))


def _marked_in(path: Path) -> Iterator[tuple[str | tuple[str, ...], str | None]]:
    code = path.read_text(encoding="utf-8")
    if (
        path.suffix != ".py"
    ):  # Django turns a template into gettext calls, which Python can read once they are unindented
        code = "\n".join(line.strip() for line in templatize(code).splitlines())
    for _line, text, _comments, context in extract("python", BytesIO(code.encode()), MARKERS):
        yield text, context

"""The manual, read in the dashboard. A page is in Dutch where docs/nl has it."""

import re
from pathlib import Path

from django.conf import settings
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.safestring import mark_safe
from django.utils.translation import get_language
from markdown_it import MarkdownIt

from planning.access import SIGNED_IN, Request, allow

DOCS = settings.ASSETS / "docs"
MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@allow(*SIGNED_IN)
def own(request: Request) -> HttpResponse:
    return redirect("guide", "planner" if request.user.is_planner else request.user.role)


@allow(*SIGNED_IN)
def page(request: Request, name: str) -> HttpResponse:
    translated = DOCS / (get_language() or "en") / f"{name}.md"
    file = translated if translated.is_file() else _existing(DOCS / f"{name}.md")
    title, _, text = file.read_text(encoding="utf-8").partition("\n")
    context = {
        "title": title.lstrip("# "),
        "text": mark_safe(_as_html(text)),
        "written_in": get_language() if file == translated else "en",
    }
    return render(request, "guides/page.html", context)


@allow(*SIGNED_IN)
def image(request: Request, name: str, suffix: str) -> HttpResponseBase:
    return FileResponse(_existing(DOCS / "images" / f"{name}.{suffix}").open("rb"))


def _existing(file: Path) -> Path:
    if not file.is_file():
        raise Http404
    return file


def _as_html(text: str) -> str:
    """Headings get the ids that the manual's links use, and those links lead to these pages."""
    tokens = MARKDOWN.parse(text)
    for token, following in zip(tokens, tokens[1:], strict=False):
        if token.type == "heading_open":
            token.attrSet("id", re.sub(r"[^\w -]", "", following.content.lower()).replace(" ", "-"))
        elif token.type in ("table_open", "fence"):
            token.attrSet("tabindex", 0)  # it may scroll
    html = MARKDOWN.renderer.render(tokens, MARKDOWN.options, {})
    html = re.sub(r'href="(?:\.\./)?([\w-]+)\.md', r'href="../\1/', html)
    return re.sub(r'src="(?:\.\./)?images/', 'src="../images/', html)

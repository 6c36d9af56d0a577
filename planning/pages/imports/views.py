"""Uploading bookings or subcontractors: the file, its preview, the import."""

import io
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on, refusal_shown
from planning.models import Upload
from planning.pages.imports.forms import UploadForm
from planning.services.accounts.audit import record_export
from planning.services.imports import sheets, uploads
from planning.services.imports.outcome import Outcome
from routing.files.limits import MEGABYTE, MOST_BYTES, MOST_ROWS
from routing.files.table import Table

PAGE_ROWS = 50


@allow(*PLANNERS)
def upload(request: Request, kind: str) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        with refusal_on(form):
            return redirect("import-preview", uploads.keep_upload(kind, file.name, file.read(MOST_BYTES + 1)).pk)
    context = {"form": form, "kind": kind, "most_rows": MOST_ROWS, "most_megabytes": MOST_BYTES // MEGABYTE}
    return render(request, "imports/upload.html", context)


@allow(*PLANNERS)
def template(request: Request, kind: str) -> HttpResponseBase:
    return _download(sheets.template_workbook(kind, uploads.KINDS[kind].columns), f"{kind}.xlsx")


@allow(*PLANNERS)
def preview(request: Request, upload_id: int) -> HttpResponse:
    if (upload := Upload.objects.visible_to(request.user).filter(pk=upload_id).first()) is None:
        messages.info(request, gettext("That upload has been imported or discarded."))
        return redirect("import-bookings")
    keys = request.GET.getlist("key")
    with refusal_shown(request):
        if request.method == "POST":
            return _report(
                request, upload.kind, uploads.import_upload(upload, keys, good_rows="good_rows" in request.POST)
            )
    with refusal_shown(request):
        table = uploads.table_of(upload, keys)
        return render(request, "imports/preview.html", _preview_context(request, upload, table))
    return redirect(f"import-{upload.kind}")


@allow(*PLANNERS)
def refused_rows(request: Request, upload_id: int) -> HttpResponseBase:
    upload = get_object_or_404(Upload.objects.visible_to(request.user), pk=upload_id)
    with refusal_shown(request):
        table = uploads.table_of(upload, request.GET.getlist("key"))
        outcome = uploads.preview(upload, table)
        if upload.kind == "bookings":
            record_export(request.user, f"refused rows of upload {upload.pk}", outcome.refused)
        return _download(sheets.refused_workbook(table, outcome.problems), "refused.xlsx")
    return redirect("import-preview", upload_id)


@allow(*PLANNERS)
@require_POST
def discard(request: Request, upload_id: int) -> HttpResponse:
    upload = get_object_or_404(Upload.objects.visible_to(request.user).defer("data"), pk=upload_id)
    upload.delete()
    return redirect(f"import-{upload.kind}")


def _preview_context(request: Request, upload: Upload, table: Table) -> dict[str, Any]:
    outcome = uploads.preview(upload, table)
    lists = {"refused": outcome.problems, "changed": outcome.changed, "new": outcome.new}
    shown = request.GET.get("show", "")
    shown = shown if shown in lists else next((name for name, rows in lists.items() if rows), "new")
    columns = [
        {"header": header, "key": key, "example": _example(table, position)}
        for position, (header, key) in enumerate(zip(table.header.cells, table.keys, strict=True))
    ]
    return {
        "upload": upload,
        "table": table,
        "outcome": outcome,
        "shown": shown,
        "page": Paginator(lists[shown], PAGE_ROWS).get_page(request.GET.get("page")),  # type: ignore[arg-type]
        "columns": columns,
        "unread": [
            column["header"] or column["example"] for column in columns if column["example"] and not column["key"]
        ],
        "columns_are_wrong": bool(table.header_problems()),
    }


def _example(table: Table, position: int) -> str:
    cells = (line.cells[position] for line in table.lines if position < len(line.cells))
    return next(filter(None, cells), "")


def _report(request: Request, kind: str, outcome: Outcome) -> HttpResponse:
    counts = {"new": len(outcome.new), "changed": len(outcome.changed), "unchanged": outcome.unchanged}
    messages.success(request, gettext("Imported: %(new)s new, %(changed)s changed, %(unchanged)s unchanged.") % counts)
    if outcome.refused:
        messages.warning(
            request, gettext("Rows that were refused and left out: %(count)s.") % {"count": outcome.refused}
        )
    if kind != "bookings":
        return redirect("subcontractors")
    one_day = outcome.days[0] if len(outcome.days) == 1 else None
    if outcome.unresolved:
        return redirect(reverse("address-queue", query={"day": str(one_day)} if one_day else None))
    return redirect("day", one_day) if one_day else redirect("calendar")


def _download(workbook: bytes, name: str) -> FileResponse:
    return FileResponse(io.BytesIO(workbook), as_attachment=True, filename=name)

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
from planning.pages.imports.preview import columns_context, notices_context
from planning.services.accounts.audit import record_export
from planning.services.imports import sheets, uploads
from planning.services.imports.mappings import MappedTable
from planning.services.imports.outcome import Outcome
from planning.services.workflows.bookings import follow_import
from routing.files.limits import MEGABYTE, MOST_BYTES, MOST_ROWS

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
            outcome = uploads.import_upload(upload, keys, request.user, good_rows="good_rows" in request.POST)
            follow_import(outcome)
            return _report(request, upload.kind, outcome)
    with refusal_shown(request):
        return render(
            request, "imports/preview.html", _preview_context(request, upload, uploads.table_of(upload, keys))
        )
    return redirect(f"import-{upload.kind}")


@allow(*PLANNERS)
def refused_rows(request: Request, upload_id: int) -> HttpResponseBase:
    upload = get_object_or_404(Upload.objects.visible_to(request.user), pk=upload_id)
    with refusal_shown(request):
        source = uploads.table_of(upload, request.GET.getlist("key"))
        outcome = uploads.preview(upload, source)
        if upload.kind == "bookings":
            record_export(request.user, f"refused rows of upload {upload.pk}", outcome.refused)
        return _download(sheets.refused_workbook(source.table, outcome.problems), "refused.xlsx")
    return redirect("import-preview", upload_id)


@allow(*PLANNERS)
@require_POST
def discard(request: Request, upload_id: int) -> HttpResponse:
    upload = get_object_or_404(Upload.objects.visible_to(request.user).defer("data"), pk=upload_id)
    upload.delete()
    return redirect(f"import-{upload.kind}")


def _preview_context(request: Request, upload: Upload, source: MappedTable) -> dict[str, Any]:
    outcome = uploads.preview(upload, source)
    lists: dict[str, list[Any]] = {"refused": outcome.problems, "changed": outcome.changed, "new": outcome.new}
    shown = request.GET.get("show", "")
    if shown not in lists:
        shown = next((name for name, rows in lists.items() if rows), "new")
    page = Paginator(lists[shown], PAGE_ROWS).get_page(request.GET.get("page"))
    context = {"upload": upload, "outcome": outcome, "shown": shown, "page": page}
    return context | columns_context(source) | notices_context(outcome, in_full="notices" in request.GET)


def _report(request: Request, kind: str, outcome: Outcome) -> HttpResponse:
    counts = {"new": len(outcome.new), "changed": len(outcome.changed), "unchanged": outcome.unchanged}
    messages.success(request, gettext("Imported: %(new)s new, %(changed)s changed, %(unchanged)s unchanged.") % counts)
    if outcome.refused:
        messages.warning(
            request, gettext("Rows that were refused and left out: %(count)s.") % {"count": outcome.refused}
        )
    if outcome.still_booked:
        text = gettext("Cancelled in the file, but still booked: %(bookings)s.")
        messages.warning(request, text % {"bookings": ", ".join(map(str, outcome.still_booked))})
    if kind != "bookings":
        return redirect("subcontractors")
    one_day = outcome.days[0] if len(outcome.days) == 1 else None
    if outcome.unresolved:
        return redirect(reverse("address-queue", query={"day": str(one_day)} if one_day else None))
    return redirect("day", one_day) if one_day else redirect("calendar")


def _download(workbook: bytes, name: str) -> FileResponse:
    return FileResponse(io.BytesIO(workbook), as_attachment=True, filename=name)

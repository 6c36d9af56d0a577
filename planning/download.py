from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import get_valid_filename

CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xml": "application/xml",
}


def download(content: bytes, name: str, extension: str) -> HttpResponse:
    disposition = content_disposition_header(True, get_valid_filename(f"{name[:120]}.{extension}"))
    headers = {"Content-Disposition": disposition or "", "Cache-Control": "no-store"}
    return HttpResponse(content, content_type=CONTENT_TYPES[extension], headers=headers)

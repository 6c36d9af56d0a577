import http.client
import urllib.request
from pathlib import Path

from routing.errors import DISK_FULL, InputError, Message, Problem
from routing.progress import Progress, Report

SILENCE_S = 60
CHUNK_BYTES = 1 << 20


def is_url(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


def download(url: str, path: Path, report: Report) -> None:
    with path.open("wb") as file:
        try:
            request = urllib.request.Request(url, headers={"User-Agent": "valys"})
            with urllib.request.urlopen(request, timeout=SILENCE_S) as reply:
                expected = int(reply.headers.get("Content-Length") or 0)
                while chunk := reply.read(CHUNK_BYTES):
                    file.write(chunk)
                    report(Progress("download", file.tell() / expected if expected else 0))
        except (OSError, ValueError, http.client.HTTPException) as error:
            if isinstance(error, OSError) and error.errno in DISK_FULL:
                raise
            raise InputError(Problem(Message("The download failed ({detail}).", detail=str(error)), url)) from error
        if file.tell() < expected:
            cause = Message("The download was cut off after {got} of {size} bytes.", got=file.tell(), size=expected)
            raise InputError(Problem(cause, url))

"""The header Idempotency-Key: a request that is sent again gets the first one's answer."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, QueryDict
from rest_framework.exceptions import APIException
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from planning.services.accounts.submissions import claim, keep_answer
from routing.errors import InputError

HEADER = "Idempotency-Key"


def once_per_key(handler: Callable[..., Response]) -> Callable[..., Response]:
    def handle(request: Request, *args: Any, **kwargs: Any) -> Response:
        user: Any = request.user
        submission = claim(user, request.headers[HEADER], _content(request))
        if submission.status:
            answer = json.loads(submission.answer or "null")
            return Response(answer, submission.status, headers={"Idempotent-Replayed": "true"})
        try:
            response = handler(request, *args, **kwargs)
        except (APIException, InputError, Http404):
            submission.delete()  # a refusal changes nothing, which cannot be said of any other failure
            raise
        keep_answer(submission, response.status_code, JSONRenderer().render(response.data).decode())
        return response

    return handle


def _content(request: Request) -> str:
    body = request.data.dict() if isinstance(request.data, QueryDict) else request.data
    return json.dumps([request.method, request.get_full_path(), body], sort_keys=True, default=_file_digest)


def _file_digest(file: UploadedFile) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()

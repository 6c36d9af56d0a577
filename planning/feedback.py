"""Telling the user why something was refused."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest

from planning.messages import describe, explain, translate
from routing.errors import InputError
from routing.files.notices import Notice, grouped


def show_notices(request: HttpRequest, notices: Iterable[Notice]) -> None:
    """For an upload without a preview: what the reader passed over, at the top of the next page."""
    for notice, rows in grouped(notices):
        messages.warning(request, describe(notice, rows))


@contextmanager
def refusal_shown(request: HttpRequest) -> Iterator[None]:
    """End the block at an `InputError`, and show it at the top of the next page."""
    try:
        yield
    except InputError as error:
        for line in explain(error):
            messages.error(request, line)


@contextmanager
def refusal_on(form: BaseForm) -> Iterator[None]:
    """End the block at an `InputError`, and show each problem at the field that its column names."""
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            if problem.column in form.fields:
                cause = translate(problem.cause)
                form.add_error(problem.column, cause[:1].upper() + cause[1:])
            else:
                form.add_error(None, describe(problem))

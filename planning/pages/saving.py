"""What keeps a form's edit from being lost, or from being made twice."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from planning.access import Request
from planning.feedback import refusal_shown
from planning.pages.changes import label_of, written
from planning.services.accounts.submissions import claim, keep_answer
from planning.services.rules.changes import changing_settings

View = TypeVar("View", bound=Callable[..., HttpResponse])
Form = TypeVar("Form", bound=forms.BaseForm)


def changes_settings(view: View) -> View:
    @wraps(view)
    def locked(request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method != "POST":
            return view(request, *args, **kwargs)
        with changing_settings(request.user):
            return view(request, *args, **kwargs)

    return cast(View, locked)


def once(view: View) -> View:
    """A second click on Save leads where the first did. The CSRF token differs each time that a form is shown."""

    @wraps(view)
    def guarded(request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        if "csrfmiddlewaretoken" not in request.POST:
            return view(request, *args, **kwargs)
        submission = None
        with refusal_shown(request):
            submission = claim(request.user, f"{request.path} {request.POST.urlencode()}", "")
        if submission is None or submission.status:
            return redirect(submission.answer if submission and submission.answer else request.path)
        response = view(request, *args, **kwargs)
        if "Location" in response:
            keep_answer(submission, response.status_code, response["Location"])
        else:
            submission.delete()
        return response

    return cast(View, guarded)


def edit_form(request: Request, form_class: type[Form], *, is_posted: bool = True, **options: Any) -> Form:
    """A form that carries, as `seen`, the values that it was opened with.

    If others have changed those by the time it is posted, it is not valid: it lists their changes and takes them over.
    """
    form: Any = form_class(**options)
    stored = {field.name: _plain(field, field.initial) for field in form}
    if request.method == "POST" and is_posted:
        seen = stored | _seen(request)
        theirs = [field for field in form if seen[field.name] != stored[field.name]]
        data = {field.name: _posted(request, field) for field in form if field.name in request.POST}
        mine = {field.name: _plain(field, _posted(request, field)) for field in form if _is_given(request, field)}
        mine = {name: value for name, value in mine.items() if value != seen[name]}
        data |= {field.name: field.initial for field in theirs if field.name not in mine}
        form = form_class(data, **options)
        if theirs and any(value != stored[name] for name, value in mine.items()):
            form.add_error(None, _("Somebody changed this after you opened it. Check the form, and save again."))
            for field in theirs:
                form.add_error(None, _their_change(field, seen[field.name], stored[field.name], mine))
    form.seen = json.dumps(stored)
    return cast(Form, form)


def _seen(request: Request) -> dict[str, Any]:
    try:
        return dict(json.loads(request.POST["seen"]))
    except (KeyError, TypeError, ValueError, RecursionError):
        return {}


def _is_given(request: Request, field: forms.BoundField) -> bool:
    is_omitted = field.field.widget.value_omitted_from_data(request.POST, request.FILES, field.name)
    return not (is_omitted or field.field.disabled)


def _posted(request: Request, field: forms.BoundField) -> Any:
    return field.field.widget.value_from_datadict(request.POST, request.FILES, field.name)


def _plain(field: forms.BoundField, value: Any) -> Any:
    """Equal for a stored value and for what a browser posts of it."""
    try:
        value = field.field.to_python(value)
    except forms.ValidationError:
        return str(value)
    if isinstance(value, list):
        return sorted(value)
    return value if isinstance(value, bool | int | float | None) else str(value).replace("\r\n", "\n")


def _their_change(field: forms.BoundField, old: Any, new: Any, mine: dict[str, Any]) -> str:
    choices = {str(key): label for key, label in getattr(field.field, "choices", ())}
    words = {"field": label_of(field.name, field.label)}
    words |= {"old": written(old, choices), "new": written(new, choices)}
    if mine.get(field.name, new) == new:
        return _("%(field)s was “%(old)s” and is now “%(new)s”. The form has the new value.") % words
    return _("%(field)s was “%(old)s” and is now “%(new)s”. The form has your value instead.") % words

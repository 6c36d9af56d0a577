"""What a program can rely on in this release: python -m tests.release.surface > tests/release/VERSION.json

Run it at each release, into a new file. Never change a released file.
"""

import dataclasses
import enum
import inspect
import json
import os
import re
from importlib import import_module
from pkgutil import iter_modules

import django
from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver

STABLE_PACKAGE = "routing.model"
STABLE_NAMES = {
    "routing.pipeline": ["plan_day", "memory_needed"],
    "routing.files.bookings": ["read_bookings", "read_day", "parse_bookings", "write_bookings"],
    "routing.files.fleet": ["read_fleet", "parse_fleet", "write_fleet"],
    "routing.files.plans": ["read_plan", "write_plan", "plan_to_json"],
    "routing.files.points": ["read_points", "read_points_by_row"],
    "routing.files.plan_parsing": ["plan_from_json"],
    "routing.files.table": ["open_table", "parse_table"],
    "routing.files.delimited": ["read_delimited"],
    "routing.files.workbook": ["is_workbook", "read_workbook"],
    "routing.files.rules": ["read_rules"],
    "routing.roads.store": ["open_map"],
    "routing.search.settings": ["SearchSettings"],
}
DEMAND = "needs "  # starts a part that callers must supply. Those may go, and every other part may be added to


def surface(*, imported=False):
    """The parts of each operation, page, command, function and class. `imported` adds names that live elsewhere."""
    return {name: sorted(set(parts)) for name, parts in (*_api(), *_pages(), *_commands(), *_python(imported))}


def broken_promises(released, current):
    broken = [f"{name} is gone" for name in released if name not in current]
    for name in released.keys() & current.keys():
        before, now = set(released[name]), set(current[name])
        broken += [f"{name} has lost: {part}" for part in before - now if not part.startswith(DEMAND)]
        broken += [f"{name} now {part}" for part in now - before if part.startswith(DEMAND)]
    return sorted(broken)


def _api():
    from drf_spectacular.generators import SchemaGenerator

    schema = SchemaGenerator().get_schema(public=True)
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            yield f"{method.upper()} {path}", _operation_parts(operation, schema["components"]["schemas"])


def _operation_parts(operation, components):
    for parameter in operation.get("parameters", []):
        yield from _fields(f"{parameter['in']} {parameter['name']}", parameter["schema"], components)
        if parameter.get("required"):
            yield f"{DEMAND}{parameter['in']} {parameter['name']}"
    for media_type, content in operation.get("requestBody", {}).get("content", {}).items():
        yield f"takes {media_type}"
        yield from _fields("body", content["schema"], components)
        yield from (f"{DEMAND}body.{name}" for name in _resolved(content["schema"], components).get("required", []))
    for status, response in operation["responses"].items():
        yield status
        for content in response.get("content", {}).values():
            yield from _fields(status, content["schema"], components)


def _resolved(shape, components):
    return components[shape["$ref"].rpartition("/")[2]] if "$ref" in shape else shape


def _fields(path, shape, components):
    """By their place in the document, since a component's name means nothing to a caller."""
    shape = _resolved(shape, components)
    if shape.get("type") not in (None, "object", "array"):
        yield f"{path}: {shape['type']}"
    elif not shape.keys() & {"properties", "items", "allOf", "oneOf"}:
        yield path
    yield from (f"{path} = {value}" for value in shape.get("enum", []))
    for name, field in shape.get("properties", {}).items():
        yield from _fields(f"{path}.{name}", field, components)
    if "items" in shape:
        yield from _fields(f"{path}[]", shape["items"], components)
    for variant in shape.get("allOf", []) + shape.get("oneOf", []):
        yield from _fields(path, variant, components)


def _pages():
    from planning.urls import websocket_urlpatterns

    for address in _addresses([*get_resolver().url_patterns, *websocket_urlpatterns], "/"):
        if not address.endswith("$"):  # those are the API's
            yield "page " + re.sub(r"<(?:(\w+):)?\w+>", r"<\1>", address), []


def _addresses(patterns, prefix):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from _addresses(pattern.url_patterns, f"{prefix}{pattern.pattern}")
        else:
            yield f"{prefix}{pattern.pattern}"


def _commands():
    for name, app in get_commands().items():
        if app == "planning":
            yield f"command {name}", _arguments(load_command_class(app, name).create_parser("valys", name)._actions)


def _arguments(actions):
    positional = [action for action in actions if not action.option_strings]
    for action in actions:
        for name in action.option_strings or [f"argument {positional.index(action) + 1}"]:
            yield name
            yield from (f"{name} = {value}" for value in action.choices or ())
            if action.required:
                yield DEMAND + name


def _python(imported):
    for module, names in STABLE_NAMES.items():
        for name in names:
            yield from _definition(f"{module}.{name}", getattr(import_module(module), name))
    for found in iter_modules(import_module(STABLE_PACKAGE).__path__, f"{STABLE_PACKAGE}."):
        module = import_module(found.name)
        own = re.findall(r"^(?:class |def )?([A-Za-z]\w*)(?:[(:]| =)", inspect.getsource(module), re.MULTILINE)
        for name, value in vars(module).items():
            is_ours = name.isupper() or getattr(value, "__module__", "").startswith("routing.")
            if name in own or (imported and is_ours):
                yield from _definition(f"{found.name}.{name}", value)


def _definition(name, value):
    if isinstance(value, enum.EnumType):
        yield name, [f"{member.name} = {member.value}" for member in value]
    else:
        yield name, list(_parameters(value)) if _is_our_callable(value) else []
    if inspect.isclass(value) and _is_our_callable(value):
        fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        for member in sorted({*dir(value), *fields} - {*dir(str), *dir(tuple)}):
            if not member.startswith("_"):
                found = getattr(value, member, None)
                is_method = inspect.isfunction(found) or inspect.ismethod(found)
                yield f"{name}.{member}", list(_parameters(found)) if is_method else []


def _is_our_callable(value):
    return callable(value) and value.__module__.startswith("routing.")


def _parameters(function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        yield parameter.name
        if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
            yield f"{parameter.name} at position {position}"
        if parameter.default is parameter.empty:
            yield DEMAND + parameter.name


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "valys.settings"
    django.setup()
    lines = (f"{json.dumps(name)}: {json.dumps(parts)}" for name, parts in sorted(surface().items()))
    print("{", ",\n".join(lines), "}", sep="\n")

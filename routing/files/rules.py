"""The rules file, in TOML."""

import re
import tomllib
from dataclasses import fields, replace
from pathlib import Path

from routing.errors import InputError, Message, Problem
from routing.files.text import decode, read_bytes
from routing.model.rules import Rules

SETTINGS = frozenset(setting.name for setting in fields(Rules))


def read_rules(path: Path) -> Rules:
    name = str(path)
    text = decode(read_bytes(path), name).replace("\u00a0", " ")
    try:
        return Rules.from_dict(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(_syntax_problem(str(error), text, name)) from error
    except InputError as error:
        raise InputError(_placed(problem, text, name) for problem in error.problems) from error


def _syntax_problem(detail: str, text: str, name: str) -> Problem:
    line = int(place[1]) if (place := re.search(r"at line (\d+)", detail)) else None
    if line and re.search(r"=\s*\d+,\d", text.split("\n")[line - 1]):
        return Problem(Message("write decimals with a point, as in 1.5"), name, line)
    return Problem(Message("this is not valid TOML: {detail}", detail=detail), name, line)


def _placed(problem: Problem, text: str, name: str) -> Problem:
    table, _, key = problem.column.rpartition(".")
    found = re.search(rf"(?m)^[ \t]*\[?\"?{re.escape(key)}\"?[ \t]*[=\]]", text)
    problem = replace(problem, file=name, row=text.count("\n", 0, found.start()) + 1 if found else None)
    if table and key in SETTINGS:
        return replace(problem, cause=Message("is read as part of [{table}]; move it above that line", table=table))
    return problem

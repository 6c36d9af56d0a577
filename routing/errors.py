"""What the engine says when input is wrong."""

import errno
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

MOST_PROBLEMS_SHOWN = 20
DISK_FULL = (errno.ENOSPC, errno.EDQUOT)


class Message(str):
    """An English sentence that remembers its template, so that the dashboard can show it in another language."""

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        message = super().__new__(cls, template.format(**values))
        message.template, message.values = template, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values


@dataclass(frozen=True)
class Problem:
    cause: str
    file: str = ""
    row: int | None = None
    column: str = ""  # or the key of a setting
    sheet: str = ""  # where a workbook has several

    def __str__(self) -> str:
        return self.told_at(f"row {self.row}" if self.row else "")

    def told_at(self, rows: str) -> str:
        where = ", ".join(filter(None, (self.file, self.sheet and f"sheet {self.sheet}", rows, self.column)))
        return f"{where}: {self.cause}" if where else self.cause


class InputError(ValueError):
    """Bad input. Commands print it and pages show it; neither shows a traceback."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines)} more")
        return "\n".join(lines)

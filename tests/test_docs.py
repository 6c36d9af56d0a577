"""The manual's example runs, and its links lead somewhere."""

import datetime as dt
import re
from pathlib import Path

from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.files.bookings import write_bookings
from routing.files.fleet import write_fleet

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_python_example_plans_a_day(tmp_path, monkeypatch, capsys):
    write_bookings(made_up_day(dt.date(2027, 3, 9), 5), tmp_path / "bookings.csv")
    write_fleet(made_up_fleet(), tmp_path / "subcontractors.csv")
    monkeypatch.chdir(tmp_path)
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)[1]
    exec(example, {})
    assert re.fullmatch(r"[1-5] routes, 0 unplanned\n", capsys.readouterr().out)


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_page_and_a_heading_that_exist():
    broken = []
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []

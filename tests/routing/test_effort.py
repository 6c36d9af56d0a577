import pytest

from routing import effort
from routing.progress import Progress, silent


@pytest.mark.parametrize(("processor_s", "part"), [(120, None), (60, None), (12, 0.1)])
def test_a_search_is_starved_when_it_gets_far_less_than_a_core(monkeypatch, processor_s, part):
    monkeypatch.setattr(effort, "process_time", iter([500, 500, 500 + processor_s]).__next__)
    meter = effort.Effort(search_s=60)
    report = meter.noting(silent)
    for progress in (Progress("matrix", 1), Progress("search", 0, 100), Progress("search", 1, 90)):
        report(progress)
    assert meter.starved_to == part

"""Whether a search got the processor time that it was meant to have."""

from time import process_time

from routing.progress import Progress, Report

USUAL_CORES = 2  # the suggested search times are for this many
STARVED_UNDER = 0.3  # of the usual work; a machine with one core to spare gets half
SHORTEST_JUDGED_S = 5


class Effort:
    """Moves a second differ tenfold between kinds of day, so it counts processor time."""

    def __init__(self, search_s: float) -> None:
        self._search_s = search_s
        self._began: float | None = None
        self._used_s = 0.0

    def noting(self, report: Report) -> Report:
        def note_and_report(progress: Progress) -> None:
            if progress.operating_hours is not None:
                self._began = process_time() if self._began is None else self._began
                self._used_s = process_time() - self._began
            report(progress)

        return note_and_report

    @property
    def starved_to(self) -> float | None:
        """The part of the usual work that the search got, if that is far too little."""
        if self._began is None or self._search_s < SHORTEST_JUDGED_S:
            return None
        part = self._used_s / (USUAL_CORES * self._search_s)
        return part if part < STARVED_UNDER else None

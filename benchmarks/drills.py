"""Causes each fault in the middle of a run, with real processes, and checks that nothing is lost."""

import os
import subprocess
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.installation import installation, on_each_database
from benchmarks.servers import scratch_folder


@contextmanager
def small_disk() -> Iterator[Path]:
    """A disk in memory that the drill may fill. Only root can mount one."""
    with scratch_folder() as folder:
        mount = ["mount", "-t", "tmpfs", "-o", "size=250m,mode=711", "tmpfs", str(folder)]
        is_mounted = os.geteuid() == 0 and subprocess.call(mount) == 0
        try:
            yield folder
        finally:
            if is_mounted:
                subprocess.call(["umount", "--lazy", folder])


def drill(options: Namespace) -> bool:
    with small_disk() as disk, installation(options.database, disk) as site:
        from benchmarks.faults import FAULTS, Stage
        from planning.models import Run, RunState

        faults = {fault.__name__: fault for fault in FAULTS}
        if unknown := set(options.faults) - faults.keys():
            raise SystemExit(f"There is no fault {min(unknown)}. There are: {', '.join(faults)}.")
        stage, all_well = Stage(site), True
        for name in options.faults or faults:
            began = time.monotonic()
            try:
                verdict = f"ok      {faults[name](stage)}"
            except (AssertionError, TimeoutError) as error:
                verdict, all_well = f"FAILED  {error!r}\n{site.log.read_text()[-3000:]}", False
            print(f"  {name:18}{time.monotonic() - began:4.0f} s  {verdict}", flush=True)
            site.stop()
            Run.objects.unfinished().update(state=RunState.CANCELLED)
    return all_well


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("faults", nargs="*", help="all by default")
    on_each_database(parser, drill)

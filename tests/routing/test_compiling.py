import fcntl
from pathlib import Path
from threading import Thread

from routing.compiling import compile_search, search_is_compiled
from routing.search.primal_dual import iterate


def test_the_search_counts_as_compiled_only_with_its_machine_code_on_disk(monkeypatch, tmp_path):
    compile_search()
    assert search_is_compiled()
    monkeypatch.setattr(iterate._cache, "_cache_path", str(tmp_path))
    assert not search_is_compiled()


def test_a_kernel_is_not_compiled_while_another_process_is_at_it():
    compile_search()
    second = Thread(target=iterate.compile, args=iterate.signatures[:1])
    with Path(iterate.stats.cache_path, "routing.search.primal_dual.iterate.lock").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        second.start()
        second.join(0.1)
        assert second.is_alive()
    second.join()

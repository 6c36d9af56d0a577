"""The project's one way to compile a kernel."""

import fcntl
import hashlib
import inspect
import os
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock

from routing.home import valys_home
from routing.linking import InnerCompiler, OuterCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

OUTER: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
INNER: dict[str, Any] = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
    "pipeline_class": InnerCompiler,
}


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and run without the GIL."""
    return _compile(function)


def hot_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can do without the atomic reference counts on its arrays."""
    return _compile(function, _nrt=False, pipeline_class=OuterCompiler)


def inner_kernel(function: Function) -> Function:
    """A hot kernel that only kernels call. It is compiled and kept on disk with them, but never inlined."""
    return cast(Function, numba.njit(**INNER, forceinline=False)(function))  # or it would inherit its first caller's


def inlined(function: Function) -> Function:
    """An inner kernel so small that a call would cost more than its work."""
    return cast(Function, numba.njit(**INNER, forceinline=True)(function))


def _compile(function: Function, **options: Any) -> Function:
    # numba reads this setting when a function is decorated, and has no argument for it.
    before = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(_cache_folder(Path(inspect.getfile(function)).parent))  # type: ignore[attr-defined]
    try:
        dispatcher: Any = numba.njit(**OUTER, **options)(function)
    finally:
        numba.config.CACHE_DIR = before  # type: ignore[attr-defined]
    lock = Path(dispatcher.stats.cache_path, f"{function.__module__}.{function.__name__}.lock")
    dispatcher.compile = partial(_in_turn, lock, dispatcher.compile)
    return dispatcher


def _in_turn(lock: Path, load_or_compile: Callable[[Any], Any], signature: Any) -> Any:
    """A process that needs what another is compiling waits for it, and then finds it on disk."""
    lock.parent.mkdir(parents=True, exist_ok=True)
    with global_compiler_lock, lock.open("a") as file:  # in this order, or two threads could wait for each other
        fcntl.flock(file, fcntl.LOCK_EX)
        return load_or_compile(signature)


@cache
def _cache_folder(package: Path) -> Path:
    """numba misses a change to a callee in another file, so the folder is named after all of the package's sources."""
    digest = hashlib.sha256()
    for source in [Path(__file__), Path(inspect.getfile(InnerCompiler)), *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes())
    root = Path(os.environ.get("VALYS_KERNEL_CACHE") or valys_home() / "kernels")
    return root / f"{package.name}-{digest.hexdigest()[:16]}"

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType


@cache
def url_modules(layer: str) -> list[ModuleType]:
    """The `urls` module of each subject in a layer."""
    subjects = [found.name for found in iter_modules(import_module(layer).__path__) if found.ispkg]
    return [import_module(f"{layer}.{subject}.urls") for subject in subjects]

import subprocess
import sys
from pathlib import Path

import routing

IMPORT_ALL = """
import importlib, pkgutil, sys, routing
for module in pkgutil.walk_packages(routing.__path__, "routing."):
    importlib.import_module(module.name)
print(sorted({name.partition(".")[0] for name in sys.modules} & {"django", "planning", "valys"}))
"""


def test_the_engine_imports_nothing_of_the_web_side():
    root = Path(routing.__file__).parent.parent
    result = subprocess.run([sys.executable, "-c", IMPORT_ALL], cwd=root, capture_output=True, text=True, check=True)
    assert result.stdout.strip() == "[]"

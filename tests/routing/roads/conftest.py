import pytest


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty VALYS_HOME."""
    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    return tmp_path

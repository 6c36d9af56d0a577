import pytest

from routing.addresses.index import index_path
from tests.addresses import load_addresses


@pytest.fixture
def register(tmp_path):
    """The made-up address register, where the web server and the worker find it too."""
    load_addresses(tmp_path)
    yield
    index_path().unlink()

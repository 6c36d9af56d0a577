import re

import pytest

from routing.errors import InputError


@pytest.fixture
def saved(tmp_path):
    def save(content, name="day.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def refusal(saved):
    """The message with which a reader refuses this content, without the folder."""

    def refuse(read, content, *arguments):
        path = saved(content)
        with pytest.raises(InputError) as refused:
            read(path, *arguments)
        return str(refused.value).replace(str(path), path.name)

    return refuse


@pytest.fixture
def told(caplog):
    """What the readers have said so far, one line each and without the folder."""
    return lambda: [re.sub(r"/\S*/", "", line) for line in caplog.messages]

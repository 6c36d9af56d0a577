import bz2
import errno
import gzip
import os
import re
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread
from unittest.mock import Mock

import osmium
import pytest

from routing.errors import InputError
from routing.roads.store import import_map, list_maps, open_map
from tests.sketches import Sketch, at, block, leg

ROUND_THE_BLOCK = ((600, 0), (400, 0))


def as_pbf(source, path):
    with osmium.SimpleWriter(str(path)) as writer:
        for element in osmium.FileProcessor(source):
            writer.add(element)
    return path.read_bytes()


@pytest.fixture
def forms(home):
    """One map, as the bytes of each kind of file."""
    sketch = block(oneway="yes")
    xml = sketch.xml().encode()
    pbf = as_pbf(sketch.write(home / "source.osm"), home / "source.osm.pbf")
    return {"xml": xml, "gz": gzip.compress(xml), "bz2": bz2.compress(xml), "pbf": pbf}


def import_bytes(home, data):
    (home / "upload").write_bytes(data)
    return import_map(str(home / "upload"), "town")


def test_every_kind_of_file_gives_the_same_map_whatever_its_name(home, forms):
    maps = [import_bytes(home, data) for data in forms.values()]
    assert len({roads.stamp for roads in maps}) == 1
    assert leg(open_map("town"), *ROUND_THE_BLOCK) == (684, 3800)  # at 20 km/h
    assert list_maps()[1:] == [maps[0].stamp]
    assert "OpenStreetMap" in maps[0].credit
    assert maps[0].bounds == (*at(0, 0), *at(1000, 1000))


def test_files_from_editors_and_query_servers(home, forms):
    first, *elements, last = forms["xml"].splitlines()
    unsorted = b"\n".join([first, *reversed(elements), last])
    for data in (unsorted, re.sub(rb' (id|ref)="', rb' \1="-', forms["xml"])):
        assert leg(import_bytes(home, data), *ROUND_THE_BLOCK)[1] == 3800


def test_a_way_is_not_joined_across_a_node_that_the_file_lacks(home):
    sketch = Sketch()
    sketch.way((0, 0), (400, 0), (500, 0), (600, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0))
    clipped = re.sub(r'<node id="3".*', "", sketch.xml())
    assert leg(import_bytes(home, clipped.encode()), *ROUND_THE_BLOCK)[1] == 3800


@pytest.mark.parametrize("kind", ["xml", "gz", "bz2", "pbf"])
def test_a_file_cut_off_anywhere_is_refused_and_the_earlier_map_stays(home, forms, kind):
    earlier = block().imported(home, "town").stamp
    for length in range(0, len(forms[kind]) - 1, len(forms[kind]) // 12):
        with pytest.raises(InputError, match="upload: .*cut off"):
            import_bytes(home, forms[kind][:length])
    assert open_map("town").stamp == earlier
    assert [path.name for path in (home / "maps").iterdir()] == ["town.map"]


@pytest.mark.parametrize(
    "tags", [{"highway": "footway"}, {"highway": "motorway"}, {"oneway": "yes"}, {"route": "ferry"}]
)
def test_a_file_with_nowhere_to_drive_is_refused(home, tags):
    sketch = Sketch()
    sketch.way((0, 0), (100, 0), **tags)
    with pytest.raises(InputError, match="sketch.osm: The file has no"):
        sketch.imported(home)


def test_an_interrupted_import_leaves_the_earlier_map_whole(home, monkeypatch):
    block().imported(home, "town")

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("os.fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        block(oneway="yes").imported(home, "town")
    assert leg(open_map("town"), *ROUND_THE_BLOCK)[1] == 200
    assert [path.name for path in (home / "maps").iterdir()] == ["town.map"]


def test_an_import_leaves_no_scratch_file_open(home, forms):
    import_bytes(home, forms["xml"])
    with pytest.raises(InputError):
        import_bytes(home, forms["xml"][:-200])
    descriptors = Path("/proc/self/fd").glob("*")  # which, unlike psutil, lists deleted files too
    assert not [link for link in descriptors if ".import-" in str(link.resolve())]


@pytest.mark.parametrize(
    ("failing", "error"),
    [
        ("osmium.index.create_map", RuntimeError(f"Could not resize file: {os.strerror(errno.ENOSPC)}")),
        ("os.fsync", OSError(errno.EDQUOT, "Disk quota exceeded")),
    ],
)
def test_a_full_disk_is_called_a_full_disk(home, forms, monkeypatch, failing, error):
    monkeypatch.setattr(failing, Mock(side_effect=error))
    with pytest.raises(InputError, match="The disk with .*maps is full"):
        import_bytes(home, forms["xml"])
    assert not list((home / "maps").iterdir())


def test_what_a_killed_import_left_is_cleared_a_day_later(home):
    old, running = home / "maps" / ".import-old", home / "maps" / ".import-running"
    for folder in (old, running):
        folder.mkdir(parents=True)
    os.utime(old, (0, 0))
    block().imported(home)
    assert (old.exists(), running.exists()) == (False, True)


def test_an_open_map_outlives_its_replacement(home):
    earlier, later = block().imported(home, "town"), block(oneway="yes").imported(home, "town")
    assert earlier.stamp.version != later.stamp.version
    assert [leg(roads, *ROUND_THE_BLOCK)[1] for roads in (earlier, open_map("town"))] == [200, 3800]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: data[:-100], "damaged"),
        (lambda data: data[:50], "damaged"),
        (lambda data: b"", "damaged"),
        (lambda data: data.replace(b'"edges.tail"', b'"edges.tale"'), "damaged"),
        (lambda data: data.replace(b'"format": 2', b'"format": 9'), "format 9, from a later release"),
    ],
)
def test_a_stored_map_that_cannot_be_read_says_why(home, spoil, cause):
    block().imported(home, "town")
    path = home / "maps" / "town.map"
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(InputError, match=cause):
        open_map("town")
    assert list_maps()[0].name == "built-in"


@pytest.mark.parametrize("name", ["", "../town", "a/b", ".hidden", "built-in", "x" * 65])
def test_bad_names_are_refused(home, name):
    with pytest.raises(InputError, match="name"):
        block().imported(home, name)


def test_an_unknown_map_lists_the_known_ones(home):
    block().imported(home, "town")
    with pytest.raises(InputError, match="no map named city. The maps are: built-in, town"):
        open_map("city")


def test_a_url_is_downloaded_and_a_failed_download_is_named(home, forms):
    class Files(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(404 if self.path == "/missing" else 200)
            self.send_header("Content-Length", str(len(forms["pbf"])))
            self.end_headers()
            self.wfile.write(forms["pbf"][: 100 if self.path == "/short" else None])

    with HTTPServer(("127.0.0.1", 0), Files) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        url = f"http://127.0.0.1:{server.server_port}"
        try:
            assert leg(import_map(f"{url}/latest?area=town", "town"), *ROUND_THE_BLOCK)[1] == 3800
            with pytest.raises(InputError, match="/missing: The download failed .*404"):
                import_map(f"{url}/missing", "town")
            with pytest.raises(InputError, match="/short: The download was cut off after 100"):
                import_map(f"{url}/short", "town")
        finally:
            server.shutdown()

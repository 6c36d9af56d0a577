from io import StringIO

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from tests.sketches import at, block


def run(*arguments):
    out = StringIO()
    call_command(*map(str, arguments), stdout=out)
    return out.getvalue()


def points_file(folder, *points):
    path = folder / "points.csv"
    path.write_text("lat,lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in points))
    return path


@pytest.fixture
def town(tmp_path, monkeypatch):
    """Runs `matrix` between two corners of a one-way block, imported under its file's name."""
    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    assert "4 km of connected streets" in run("import_map", block(oneway="yes").write(tmp_path / "town.osm"))

    def matrix(*options):
        run("matrix", points_file(tmp_path, at(0, 0), at(1000, 0)), "--map=town", "--out", tmp_path / "m", *options)
        return {key: array.tolist() for key, array in np.load(tmp_path / "m").items()}

    return matrix


def test_the_matrix_has_times_and_lengths(town):
    assert town() == {"seconds": [[0, 180], [540, 0]], "metres": [[0, 1000], [3000, 0]]}
    assert town("--times-only", "--threads=1") == {"seconds": [[0, 180], [540, 0]]}


def test_caps_and_measured_speeds(town, tmp_path):
    (tmp_path / "speeds.csv").write_text("way_id,kmh\n1,36\n")
    assert town("--speeds", tmp_path / "speeds.csv")["seconds"] == [[0, 100], [540, 0]]
    assert town("--speed-cap", "residential=10")["seconds"][0] == [0, 554]
    (tmp_path / "speeds.csv").write_text("way_id,kmh\n77,36\n")
    with pytest.raises(CommandError, match="speeds.csv: none of these ways is on the map town"):
        town("--speeds", tmp_path / "speeds.csv")


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--threads=0", "at least 1"),
        ("--speed-cap=100", "such as motorway=100"),
        ("--speed-cap=a7=9", "not a road class"),
    ],
)
def test_bad_options(town, option, cause):
    with pytest.raises(CommandError, match=cause):
        town(option)


def test_a_missing_map_file_is_named(town):
    with pytest.raises(CommandError, match="nowhere.pbf: No such file"):
        run("import_map", "nowhere.pbf")


def test_the_built_in_map_is_called_approximate(tmp_path):
    assert "approximate" in run("matrix", points_file(tmp_path, (52.09, 5.12)), "--out", tmp_path / "m.npz")


def test_swapped_and_zero_coordinates_are_refused_by_row(tmp_path):
    with pytest.raises(CommandError) as refusal:
        run("matrix", points_file(tmp_path, (52.09, 5.12), (5.12, 52.09), (0, 0)), "--out", tmp_path / "m.npz")
    swapped, zero = str(refusal.value).splitlines()
    assert "points.csv, row 3" in swapped and "seem swapped" in swapped
    assert "points.csv, row 4" in zero and "outside the map" in zero
    assert not (tmp_path / "m.npz").exists()


def test_a_point_at_sea_is_refused_by_row(tmp_path):
    with pytest.raises(CommandError, match="row 3: 52.85, 5.3 has no road connection"):
        run("matrix", points_file(tmp_path, (52.09, 5.12), (52.85, 5.3)), "--out", tmp_path / "m.npz")

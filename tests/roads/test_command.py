import json
import math

import pytest

from solver import read_scenario, write_scenario
from solver.cli import main
from tests.roads.extracts import VALLEY, at, extract, minutes, network, valley_sites
from tests.shared import SHARED, needs_shared


def point(east, north):
    return "{1},{0}".format(*at(east, north))


@pytest.fixture
def travel(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder with the valley, and returns its status and its remarks."""
    monkeypatch.chdir(tmp_path)
    write_scenario(valley_sites(), "valley.json")
    (tmp_path / "valley.osm.pbf").write_bytes(extract(*VALLEY))

    def run(scenario, file, *flags):
        with pytest.raises(SystemExit) as ended:
            main(["travel", str(scenario), str(file), "--out", "out.json", *flags])
        return ended.value.code, capsys.readouterr().err

    return run


def test_plain_road_times_stay_in_format_1(travel):
    assert travel("valley.json", "valley.osm.pbf") == (0, "")
    scenario = read_scenario("out.json")
    assert scenario.format == 1
    assert minutes(scenario, "Depot", "Farm") == pytest.approx(14 * 60 / 65, rel=0.01)


def test_blocks_are_kept_until_they_are_lifted(travel):
    flood = ";".join(point(*corner) for corner in ((4, 5), (6, 5), (5, 7)))
    assert travel("valley.json", "valley.osm.pbf", "--flood", flood, "--slowdown", "2")[0] == 0
    status, remarks = travel("out.json", "valley.osm.pbf", "--block", point(5, 0))
    assert status == 0 and "Bridge on Valley Road" in remarks and "Market, Farm" in remarks
    assert minutes(read_scenario("out.json"), "Depot", "Farm") == math.inf
    assert travel("out.json", "valley.osm.pbf", "--unblock") == (0, "")
    assert minutes(read_scenario("out.json"), "Depot", "Farm") == pytest.approx(25.9, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("valley.json", "valley.osm.pbf", "--block", point(5, 3)), "no road within"),
        (("valley.json", "valley.osm.pbf", "--block", "bridge"), "not a position"),
        (("valley.json", "valley.osm.pbf", "--block", "95,20"), "lat and lon swapped"),
        (("valley.json", "valley.osm.pbf", "--slowdown", "0"), "too small"),
        (("valley.json", "valley.json", "--block", point(5, 0)), "need roads"),
        (("valley.json", "absent.osm.pbf"), "cannot be read"),
        (("abroad.json", "valley.osm.pbf"), "another region"),
    ],
)
def test_bad_input_writes_nothing(travel, tmp_path, arguments, words):
    write_scenario(network((900, 0), Far=(910, 0)), "abroad.json")
    status, remarks = travel(*arguments)
    assert status == 2 and words in remarks and not (tmp_path / "out.json").exists()


@needs_shared
def test_the_field_files(travel):
    folder = SHARED / "field-files"
    cases = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    for name, case in cases.items():
        if case["command"] == "travel":
            status, remarks = travel(folder / "base-scenario.json", folder / name)
            assert status == 0 and all(word in remarks for word in case.get("warn", ()))
            for origin, end, hours in case.get("trips", ()):
                expected = pytest.approx(math.inf if hours == "closed" else 60 * hours, rel=1e-5)
                assert minutes(read_scenario("out.json"), origin, end) == expected

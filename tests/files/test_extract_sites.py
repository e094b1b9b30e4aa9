from tests.files.listings import command, plain, read
from tests.files.samples import refusal_of
from tests.roads.extracts import VALLEY, extract


def test_the_hospitals_of_an_extract_are_a_list(tmp_path, capsys):
    nodes = {(0, 0): {"amenity": "hospital", "name": "Mill"}, (3, 3): {"amenity": "cafe"}}
    (path := tmp_path / "valley.osm.pbf").write_bytes(extract(*VALLEY, nodes=nodes))
    assert plain(read(path.read_bytes())) == [("Mill", 0, 20)]
    assert command(capsys, "sites", path)[1][1:] == [["Mill", "0.0", "20.0"]]
    assert "no hospitals or clinics" in refusal_of(read, extract(*VALLEY))

import pytest

from solver.files.cells import CellError
from solver.files.positions import read_degrees, read_pair


@pytest.mark.parametrize(
    "text",
    [
        *("-34.51", "−34,51", "34.51 S", "S34.51°", "-34.51 S", "－３４．５１", "-3.451e1"),
        *("34°30'36\"S", "34º 30′ 36″ S", "34° 30’ 36’’ s", "-34°30'36\"", "S 34 30 36"),
        *("34:30:36S", "34-30-36S", "34°30.6'S", "34 30,6 South", "南緯34度30分36秒"),
    ],
)
def test_ways_to_write_a_latitude(text):
    assert read_degrees(text, "lat") == pytest.approx(-34.51)


def test_the_sign_holds_below_one_degree():
    assert read_degrees("-0°30'", "lon") == -0.5


@pytest.mark.parametrize(
    "cell", ["34°61'N", "-34.5 N", "58.4 W", "58°O", "34.5°30'", "n/a", "1.2.3", True, float("nan")]
)
def test_what_is_no_latitude(cell):
    with pytest.raises(CellError):
        read_degrees(cell, "lat")


@pytest.mark.parametrize(
    "text",
    [
        *("-34.51,-58.4", "(-34.51, -58.4)", "-34.51 -58.4", "-34,51; -58,4", "-34,51, -58,4"),
        *("-34,51 -58,4", "-34,51,-58,4", "-34.51 -58.4 25.0 4.0", "-58.4,-34.51,0"),
        *("34°30'36\"S 58°24'W", "58°24'W, 34°30'36\"S", "S 34 30.6 W 58 24", "34.51S58.4W"),
        *("34 30 36 S 58 24 0 W", "POINT (-58.4 -34.51)", "SRID=4326;Point Z(-58.4 -34.51 9)"),
        "MULTIPOLYGON (((-58.5 -34.52, -58.3 -34.52, -58.3 -34.5, -58.5 -34.5, -58.5 -34.52)))",
        "1 Main Street\nTown, 1407\n(-34.51, -58.4)",
        "https://maps.example.org/place/@-34.51,-58.4,17z",
        '{"type": "Point", "coordinates": [-58.4, -34.51]}',
    ],
)
def test_ways_to_write_a_position(text):
    pair = read_pair(text)
    assert (pair.lat, pair.lon) == pytest.approx((-34.51, -58.4))


@pytest.mark.parametrize("cell", ["38,43", "12 45", "34.5 N 12.1 S", "POINT EMPTY", "Ward 3", 4.5])
def test_what_is_no_position(cell):
    with pytest.raises(CellError):
        read_pair(cell)


def test_an_area_across_the_180th_meridian():
    assert read_pair("POLYGON ((179 -17, -179.5 -17, -179.5 -16, 179 -16))").lon == 179.75

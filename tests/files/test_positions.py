import pytest

from solver.files.cells import CellError
from solver.files.positions import read_degrees, read_pair


@pytest.mark.parametrize(
    "text",
    [
        *("-34.51", "−34,51", "34.51 S", "S34.51°", "-34.51 S", "－３４．５１", "-3.451e1"),
        *("34°30'36\"S", "34º 30′ 36″ S", "34° 30’ 36’’ s", "-34°30'36\"", "S 34 30 36"),
        *("34:30:36S", "34-30-36S", "34°30.6'S", "34 30,6 South", "南緯34度30分36秒"),
        *("34ª30'36\"S", "34*30'36\"S", "34o30`36``S", "34⁰30´36¨ Sur", "34^30^36 S", "34,51 LS"),
        *("34Â°30â€²36â€³S", "34?30?36?S", "34\ufffd30'36\"S", "34°30'36\".0 S", "34'30'36S"),
    ],
)
def test_ways_to_write_a_latitude(text):
    assert read_degrees(text, "lat") == pytest.approx(-34.51)


def test_the_sign_holds_below_one_degree():
    assert read_degrees("-0°30'", "lon") == -0.5


@pytest.mark.parametrize(
    "cell",
    [
        "34°61'N",
        "-34.5 N",
        "58.4 W",
        "58°O",
        "34.5°30'",
        "n/a",
        "1.2.3",
        "40%",
        "4x5",
        True,
        float("nan"),
    ],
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
        "https://maps.example.org/place/A/@-30.1,-50.1,9z/data=!3d-1.5!4d-2.5!8m2!3d-34.51!4d-58.4",
        "https://maps.example.org/?ll=-30.1,-50.1&q=-34.51%2C-58.4",
        "https://maps.example.org/search/-34.51,+-58.4/@-30.1,-50.1,9z",
        "https://maps.example.org/?mlon=-58.4&mlat=-34.51#map=9/-30.1/-50.1",
        "https://maps.example.org/dir/?api=1&origin=-30.1,-50.1&destination=-34.51,-58.4",
        "https://maps.example.org/?cp=-30.1~-50.1&sp=point.-34.51_-58.4_A",
        "https://yandex.example/maps/?ll=-50.1,-30.1&pt=-58.4,-34.51",
        "geo:-34.51,-58.4",
        '{"type": "Point", "coordinates": [-58.4, -34.51]}',
    ],
)
def test_ways_to_write_a_position(text):
    pair = read_pair(text)
    assert (pair.lat, pair.lon) == pytest.approx((-34.51, -58.4))
    assert "view" not in pair.remark


@pytest.mark.parametrize("end", ["place/@-34.51,-58.4,17z", "#map=9/-34.51/-58.4"])
def test_the_centre_of_a_view_is_no_pin(end):
    pair = read_pair(f"https://maps.example.org/{end}")
    assert (pair.lat, pair.lon) == (-34.51, -58.4) and "no pin" in pair.remark


@pytest.mark.parametrize(
    "cell",
    [
        "38,43",
        "12 45",
        "34.5 N 12.1 S",
        "POINT EMPTY",
        "Ward 3",
        4.5,
        "https://maps.example.org/abc",
        "18CUJ23370651",
    ],
)
def test_what_is_no_position(cell):
    with pytest.raises(CellError):
        read_pair(cell)


def test_an_area_across_the_180th_meridian():
    assert read_pair("POLYGON ((179 -17, -179.5 -17, -179.5 -16, 179 -16))").lon == 179.75

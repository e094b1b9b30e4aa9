import json
from dataclasses import replace

import pytest

from solver import Scenario, Settings
from solver.files.lists.guess import guess_columns
from solver.files.lists.merge import Fill, add_sites
from solver.files.lists.sites import read_sites
from solver.model import edits
from solver.model.rule_cells import ITEM, SKILLS
from tests.files.listings import listed, plain, read
from tests.files.samples import coast, faults_of, refusal_of, workbook, zipped
from tests.shared import SHARED, needs_shared

SITES = [("Clínica Sur", 41.55, -8.42), ("North", 41.15, -8.61), ("Quay", 40.64, -8.65)]


def table(headings, row, sites=SITES):
    return "\n".join(
        [headings, *(row.format(n=n, lat=lat, lon=lon, w=-lon) for n, lat, lon in sites)]
    )


def features(**more):
    points = [
        {
            "type": "Feature",
            "properties": {"name": n},
            "geometry": {"type": "Point", "coordinates": [x, y]},
        }
        for n, y, x in SITES
    ]
    return {"type": "FeatureCollection", "features": points, **more}


KML = (
    table(
        '<?xml version="1.0" encoding="ISO-8859-1"?><kml xmlns="http://earth.google.com/kml/2.1">'
        "<Folder><name>Coast</name>",
        "<Placemark><name>{n}</name><Point><coordinates>\n{lon}, {lat},0 "
        "</coordinates></Point></Placemark>",
    )
    + "</Folder></kml>"
)
LISTS = {
    "plain": table("name,lat,lon", "{n},{lat},{lon}"),
    "tabs": table("LONG\tLAT\tFacilityName", "{lon}\t{lat}\t{n}"),
    "german": table(
        "Stand: 2024, Land\n\nEinrichtung;Breitengrad;Längengrad", "{n};{lat};{lon}"
    ).replace(".", ","),
    "russian": table("Город,Наименование,Широта,Долгота", "X,{n},{lat},{lon}"),
    "korean": table("주소,의료기관명,병원위도,병원경도", "X,{n},{lat},{lon}"),
    "arabic": table("اسم المستشفى,خط العرض,خط الطول", "{n},{lat},{lon}"),
    "brazilian": table("NO_BAIRRO,NO_FANTASIA,NU_LATITUDE,NU_LONGITUDE", "X,{n},{lat},{lon}"),
    "rival names": table(
        "county_name,contact name,hosp_name,y_coord,x_coord", "C{lat},P,{n},{lat},{lon}"
    ),
    "hxl": table("a,b,c,d\n#adm1+name,#loc+name,#geo+lat,#geo+lon", "A{n},{n},{lat},{lon}"),
    "grid and degrees": table("name,X,Y,lat_wgs84,lon_wgs84", "{n},532000.5,4600000.5,{lat},{lon}"),
    "two rows of headings": table("Name,Position,\n,Lat,Lon", "{n},{lat},{lon}"),
    "one cell": table("name,GPS", '{n},"{lat}, {lon}"'),
    "one cell, east first": table("name,lon/lat", "{n},{lon} {lat}"),
    "wkt": table("WKT,name", "POINT ({lon} {lat}),{n}"),
    "hemisphere columns": table("name,lat,lat_dir,lon,lon_dir", "{n},{lat},N,{w},W"),
    "hemisphere heading": table("name,Latitude (N),Longitude (W)", "{n},{lat},{w}"),
    "bare hemispheres": table("name,lat,N/S,lon,E/W", "{n},{lat},N,{w},W"),
    "no hemisphere": table("name,Site's latitude,lat_ref,Lon (W negative)", "{n},{lat},GPS,{lon}"),
    "position in a title": table("Centre,41.1,-8.6\nname,lat,lon", "{n},{lat},{lon}"),
    "minutes apart": "name,lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n"
    "Clínica Sur,41,33,0,-8,25,12\nNorth,41,9,,-8,36,36\nQuay,40,38,24,-8,39,0",
    "no headings": table("", "{n},{lat},{lon}"),
    "unknown headings": table("foo,bar,baz", "{n},{lon},{lat}"),
    "sheets": workbook(
        About=[["Made by", "The ministry"]],
        Sites=[["Hospitals"], [], [None, "Name", "Lat", "Lon"], *([None, *s] for s in SITES)],
    ),
    "geojson": json.dumps(features()),
    "geojson lines": "\n".join(map(json.dumps, features()["features"])),
    "records": json.dumps({"data": [{"name": n, "at": {"lat": y, "lng": x}} for n, y, x in SITES]}),
    "arcgis": json.dumps(
        {
            "features": [
                {"attributes": {"NAME": n}, "geometry": {"x": x, "y": y}} for n, y, x in SITES
            ]
        }
    ),
    "kml": KML.encode("latin-1"),
    "kmz": zipped({"files/icon.png": "x", "doc.kml": KML.encode("latin-1")}),
}


@pytest.mark.parametrize("kind", LISTS)
def test_kinds_of_list(kind):
    found = read(LISTS[kind])
    assert (plain(found), found.skipped) == (SITES, [])
    assert bool(found.warnings) == (kind in ("no headings", "unknown headings"))


@needs_shared
def test_real_lists():
    folder = SHARED / "facility-lists"
    for name, expected in json.loads((folder / "expected.json").read_text("utf-8")).items():
        data = (folder / name).read_bytes()
        assert len(listed(data, name).rows) == expected["rows"], name
        if not expected["sites"]:
            assert "projected" in refusal_of(read, data, name)
            continue
        found = read(data, name)
        first = found.sites[0]
        assert [first.name, first.lat, first.lon] == expected["first"], name
        assert len(found.sites) == expected["sites"] == expected["rows"] - len(found.skipped)
        assert len(found.doubtful) == (3 if "decimal_comma" in name else 0), name


def test_skipped_rows_are_listed_by_their_number_in_the_sheet():
    odd = (
        "\n\nA,,\nB,41.2,\nC,0,0\nD,-999,-999\nE,tbc,tbc\n"
        "F,41,2,-8,6\nG,4120000,-860\nTotal,1.5,2.5"
    )
    found = read("Title\n" + table("name,lat,lon", "{n},{lat},{lon}") + odd)
    assert plain(found) == SITES
    reasons = [
        "no position",
        "no longitude",
        "unknown",
        "unknown",
        "tbc",
        "more cells",
        "degrees",
        "total",
    ]
    assert [skipped.row for skipped in found.skipped] == list(range(7, 15))
    assert all(word in s.reason for word, s in zip(reasons, found.skipped, strict=True))


def test_a_second_position_fills_the_gaps():
    found = read(
        'name,lat,lon,address\nA,41.5,-8.4,"1 Quay (41.5, -8.4)"\nB,,,"2 Quay (41.6, -8.5)"'
    )
    assert plain(found) == [("A", 41.5, -8.4), ("B", 41.6, -8.5)]


def test_swapped_and_far_off_sites_are_named_and_kept():
    odd = [("Turned", -8.5, 41.3), ("No sign", 41.3, 8.5)]
    sites = [*SITES, *((f"{n} 2", lat + 0.1, lon) for n, lat, lon in SITES), *odd]
    found = read(table("name,lat,lon", "{n},{lat},{lon}", sites))
    assert (plain(found)[-2:], found.doubtful) == (odd, {8, 9})
    swapped, far = found.warnings
    assert "swapped" in swapped and "Turned" in swapped and "No sign" in far


def test_a_list_that_is_swapped_throughout():
    listing = listed("name,lat,lon\nA,2.35,48.85\nB,2.29,48.86")
    assert "look swapped" in read_sites(listing, guess_columns(listing)).warnings[0]
    mended = read_sites(listing, replace(guess_columns(listing), swapped=True))
    assert (plain(mended)[0], mended.warnings) == (("A", 48.85, 2.35), [])

    impossible = read("name,lat,lon\nA,141.3,38.43")
    assert plain(impossible) == [("A", 38.43, 141.3)] and "swapped" in impossible.warnings[0]


def test_islands_across_the_180th_meridian_are_not_far_off():
    found = read("name,lat,lon\nA,-16.4,179.4\nB,-16.8,179.3\nC,-16.8,-179.97\nD,-16.7,180.1")
    assert not found.doubtful and found.sites[3].lon == pytest.approx(-179.9)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("name,Easting,Northing\nA,532000,180000", 'in "Northing" and "Easting" are projected'),
        ("name,x,y\nA,-937000.5,5094000.1", "projected"),
        ("name,geom\nA,SRID=99999;POINT(532000 180000)", '"EPSG:99999" is not known'),
        (json.dumps(features(crs={"properties": {"name": "EPSG:3857"}})), "EPSG:3857"),
        ("name,address\nA,1 Quay", "addresses are not looked up"),
        ("name,lat,lon\n", "no rows"),
        ('{"type": "FeatureCollection", "features": []}', "no rows"),
        ("<kml><Placemark></kml>", "KML is broken"),
        ("<!DOCTYPE html><html></html>", "not KML"),
        (zipped({"a.shp": "x"}), "shapefile"),
    ],
    ids=range(10),
)
def test_lists_that_are_refused(data, words):
    assert words in refusal_of(read, data)


def test_geometries_other_than_points():
    data = features()
    square = [[[-8.5, 41.5], [-8.3, 41.5], [-8.3, 41.7], [-8.5, 41.7], [-8.5, 41.5]]]
    shapes = [
        {"type": "Polygon", "coordinates": square},
        {"type": "LineString", "coordinates": square[0]},
        None,
    ]
    for feature, shape in zip(data["features"], shapes, strict=True):
        feature["geometry"] = shape
    found = read(json.dumps(data))
    assert plain(found) == [("Clínica Sur", 41.6, -8.4)] and "middle" in found.warnings[0]
    assert [skipped.row for skipped in found.skipped] == [2, 3]


FILLS = {"demand": Fill(10), "service_time": Fill(2), "due": Fill(24)}


def merged(scenario, text, table="hospitals", fills=FILLS, **options):
    return add_sites(scenario, listed(text), read(text).sites, table, fills, **options)


def test_blank_and_repeated_names_are_made_unique():
    text = table(
        "name,lat,lon", "{n},38.4,141.2", [(n, 0, 0) for n in ("A", "A", "A (2)", "", "Airport")]
    )
    names = [hospital.name for hospital in merged(coast(), text).hospitals[2:]]
    assert names == ["A", "A (3)", "A (2)", "Hospital in row 5", "Airport (2)"]


def test_values_come_from_columns_or_defaults():
    text = (
        "name;lat;lon;beds;On site (min);by\n"
        "A;38,4;141,2;1.200;90;2026-03-12 15:00\nB;38,5;141,1;;;\nC;38,5;141,1;-999;x;1"
    )
    fills = {
        "demand": Fill(10, "beds"),
        "service_time": Fill(2, "On site (min)"),
        "due": Fill(5, "by"),
    }
    faults = faults_of(merged, coast(), text, fills=fills)
    assert [(f.row, f.name, f.column) for f in faults] == [
        (4, "C", "beds"),
        (4, "C", "On site (min)"),
    ]
    added = merged(coast(), text, fills=fills, forgiving=True).hospitals[2:]
    assert [(h.demand, h.service_time, h.due) for h in added] == [
        (1200, 1.5, 24),
        (10, 2, 5),
        (10, 2, 1),
    ]


def test_replacing_keeps_what_belongs_to_a_site_that_is_listed_again():
    scenario = merged(
        coast(), "name,lat,lon\nHôpital Nord,38.7,141.1\nNew,38.1,141.2", replacing=True
    )
    assert [(h.name, h.lat, h.weight) for h in scenario.hospitals] == [
        ("Hôpital Nord", 38.7, 2),
        ("New", 38.1, 1),
    ]
    assert scenario.teams[0].route == ("Hôpital Nord",)
    other = merged(coast(), "name,lat,lon\nPort,38.7,141.1", "dcs", {}, replacing=True)
    assert ([dc.name for dc in other.dcs], other.batches) == (["Port"], ())


def test_a_list_must_fit_the_scenario():
    plane = Scenario.from_dict({"settings": {"speed": 1}, "dcs": [{"name": "D", "x": 0, "y": 0}]})
    assert "on a plane" in refusal_of(merged, plane, LISTS["plain"])
    many = table("name,lat,lon", "{n},{lat},{lon}", SITES * 70)
    assert "limit is 200" in refusal_of(merged, Scenario(Settings(speed=1)), many, "dcs", {})


NEEDS = """name;lat;lon;BLOOD;Water;Skills
A;38,4;141,2;2,5;;"Surgery, x-ray"
B;38,5;141,1;0;7;none
C;38,6;141,1;;;"X-Ray ; surgery"
"""


def test_items_and_skills_come_from_columns_and_keep_the_networks_spelling():
    first = coast().hospitals[0].name
    known = edits.change(coast(), "hospitals", first, {f"{ITEM}Blood": 1, SKILLS: ["surgery"]})
    remarks = []
    options = {"items": ["BLOOD", "Water"], "skills": "Skills", "warn": remarks.append}
    scenario = merged(known, NEEDS, fills=FILLS | {"demand": Fill(0)}, **options)
    assert [scenario.needs(name) for name in "ABC"] == [{"Blood": 2.5}, {"Water": 7}, {}]
    both = {"surgery", "x-ray"}
    assert [set(scenario.skills_of(name)) for name in "ABC"] == [both, set(), both]
    assert remarks == []


@pytest.mark.parametrize("cell", ["some", "-3", "1e30"])
def test_an_unusable_amount_of_an_item_is_named_by_its_column(cell):
    faults = faults_of(merged, coast(), NEEDS.replace(";7;", f";{cell};"), items=["Water"])
    assert [(f.row, f.name, f.column) for f in faults] == [(3, "B", "Water")]

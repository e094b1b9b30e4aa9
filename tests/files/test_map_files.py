"""Shapefiles, GeoPackages, GPX, areas, and coordinates that are not degrees."""

import io
import json
import sqlite3

import pytest
import shapefile
import shapely
from pyproj import CRS

from tests.files.listings import FIELD, command, plain, read
from tests.files.samples import refusal_of, zipped

# On its central meridian a UTM zone has an easting of 500,000, and 45° north is 4,982,950 m.
UTM, TURIN = (500_000, 4_982_950.4), [("A", 45.0, 9.0)]
ISLET = [[0.0, 50.0], [0.0, 50.01], [0.01, 50.01], [0.01, 50.0], [0.0, 50.0]]
GROUNDS = [[2.0, 48.0], [2.0, 49.0], [3.0, 49.0], [3.0, 48.0], [2.0, 48.0]]


def shapes(kind, rows, encoding="utf-8"):
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        writer.field("NAME", "C", 40)
        for name, corners in rows:
            writer.null() if corners is None else getattr(writer, kind)(*corners)
            writer.record(name)
    return {f"map/Sites.{suffix.upper()}": part.getvalue() for suffix, part in parts.items()}


def geopackage(**layers):
    database = sqlite3.connect(":memory:")
    database.deserialize((FIELD / "geopackage.gpkg").read_bytes())
    database.execute("DELETE FROM gpkg_geometry_columns")
    for table, (code, rows) in layers.items():
        database.execute(
            "REPLACE INTO gpkg_spatial_ref_sys VALUES ('', ?1, 'EPSG', ?1, '', NULL)", (code,)
        )
        database.execute(f"INSERT INTO gpkg_geometry_columns VALUES ('{table}','g','',{code},0,0)")
        database.execute(f"CREATE TABLE {table} (g, name)")
        for name, shape in rows:
            blob = shape and b"GP\0\3" + bytes(36) + shapely.to_wkb(shapely.from_wkt(shape))
            database.execute(f"INSERT INTO {table} VALUES (?, ?)", (blob, name))
    database.commit()
    return database.serialize()


def test_a_shapefile_is_converted_by_its_prj_file():
    files = shapes("point", [("A", UTM), ("Lost", None)])
    assert "projected" in refusal_of(read, zipped(files))
    found = read(zipped(files | {"map/sites.prj": CRS(32632).to_wkt("WKT1_ESRI")}))
    assert plain(found, 5) == TURIN and "UTM zone 32N" in found.warnings[0]
    assert [skipped.name for skipped in found.skipped] == ["Lost"]


@pytest.mark.parametrize(
    ("name", "encoding", "declared"),
    [
        ("Hôpital Sud", "utf-8", None),
        ("Hôpital Sud", "cp1252", None),
        ("Больница", "cp1251", "ANSI 1251"),
        ("Szpital Łódź", "iso8859_2", "88592"),
    ],
)
def test_a_shapefile_in_any_encoding(name, encoding, declared):
    files = shapes("point", [(name, (2.35, 48.85))], encoding)
    files |= {"map/Sites.cpg": declared} if declared else {}
    assert plain(read(zipped(files))) == [(name, 48.85, 2.35)]


def test_a_deleted_row_of_a_shapefile_lends_its_shape_to_no_other():
    files = shapes("point", [("Gone", (2.5, 48.5)), ("Kept", (2.35, 48.85))])
    files["map/Sites.DBF"] = files["map/Sites.DBF"].replace(b" Gone", b"*Gone")
    assert plain(read(zipped(files))) == [("Kept", 48.85, 2.35)]


def test_map_files_that_cannot_be_read_say_why():
    files = shapes("point", [("A", (2.35, 48.85)), ("B", (2.4, 48.8))])
    assert "in one zip" in refusal_of(read, files["map/Sites.SHP"])
    other = shapes("point", [("A", (2.35, 48.85))])["map/Sites.DBF"]
    assert "belong together" in refusal_of(read, zipped(files | {"map/Sites.DBF": other}))
    assert "damaged" in refusal_of(read, (FIELD / "geopackage.gpkg").read_bytes()[:1500])
    track = '<gpx><trk><trkseg><trkpt lat="1.5" lon="2.5"/></trkseg></trk></gpx>'
    assert "no waypoints" in refusal_of(read, track)


def test_layers_in_different_systems_are_read_together():
    data = geopackage(
        grid=(32632, [("A", f"POINT ({UTM[0]} {UTM[1]})"), ("Lost", None)]),
        degrees=(4326, [("B", "POINT Z (9.1 45.1 300)")]),
        roads=(4326, [("High Street", "LINESTRING (9 45, 9.1 45.1)")]),
    )
    found = read(data)
    assert plain(found, 5) == [*TURIN, ("B", 45.1, 9.1)]
    assert [str(skipped) for skipped in found.skipped] == [
        'feature 2 of "grid" ("Lost"): It has no position.'
    ]


def test_gpx_takes_waypoints_and_the_named_points_of_routes():
    warnings = []
    text = (
        '<gpx><metadata><name>Trip</name></metadata><wpt lon="2.35" lat="48.85"><name>A</name>'
        '<link><name>Site</name></link></wpt><rte><name>Way</name><rtept lat="48.8" lon="2.4">'
        '<name>B</name></rtept><rtept lat="48.7" lon="2.5"/></rte></gpx>'
    )
    assert plain(read(text, warn=warnings.append)) == [("A", 48.85, 2.35), ("B", 48.8, 2.4)]
    assert "passed over: 1" in warnings[0]


def test_an_area_of_several_parts_is_placed_in_its_largest():
    geometry = {"type": "MultiPolygon", "coordinates": [[ISLET], [GROUNDS]]}
    text = shapely.geometry.shape(geometry).wkt
    polygon = "<Polygon><outerBoundaryIs><coordinates>{}</coordinates></outerBoundaryIs></Polygon>"
    rings = (polygon.format(" ".join(f"{x},{y}" for x, y in ring)) for ring in (ISLET, GROUNDS))
    for data in (
        json.dumps([{"name": "A", "geometry": geometry}]),
        json.dumps([{"name": "A", "geometry": {"rings": [ISLET, GROUNDS]}}]),
        f'name,wkt\nA,"{text}"',
        f"<kml><Placemark><name>A</name>{''.join(rings)}</Placemark></kml>",
        zipped(shapes("poly", [("A", [[ISLET, GROUNDS]])])),
        geopackage(areas=(4326, [("A", text)])),
    ):
        assert plain(read(data)) == [("A", 48.5, 2.5)]


def test_a_curved_area_is_placed_inside_itself():
    bay = "POLYGON ((2 48, 5 48, 5 51, 4.5 51, 4.5 48.5, 2.5 48.5, 2.5 51, 2 51, 2 48))"
    (site,) = read(f'name,wkt\nA,"{bay}"').sites
    assert shapely.from_wkt(bay).contains(shapely.Point(site.lon, site.lat))


@pytest.mark.parametrize(
    "text",
    [
        "name,X (EPSG:32632),Y (EPSG:32632)\nA,500000,4982950.4",
        "Shelters in UTM zone 32N\nname,Easting,Northing\nA,500000,4982950.4",
        "name,Easting,Northing,UTM zone\nA,500000,4982950.4,32T",
        'name,x,y,epsg\nA,"500,000","4,982,950.4",32632',
        "name;x;y;srid\nA;500.000;4.982.950,4;32632",
        "name,x,y,crs\nA,4982950.4,500000,EPSG:32632",
        "name,geom\nA,SRID=32632;POINT(500000 4982950.4)",
        "name,UTM\nA,32T 500000mE 4982950mN",
        "name,MGRS\nA,32T NQ 00000 82950",
        "name,grid\nA,32tnq0000082950",
        '{"spatialReference": {"wkid": 102100}, "features": '
        '[{"attributes": {"name": "A"}, "geometry": {"x": 1001875.417, "y": 5621521.486}}]}',
        '{"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}, "features": [{'
        '"properties": {"name": "A"}, "geometry": {"type": "Point", "coordinates": '
        "[5e5, 4982950]}}]}",
    ],
    ids=range(12),
)
def test_a_declared_system_is_converted(text):
    assert plain(read(text), 4) == TURIN


@pytest.mark.parametrize("system", ["32632", "EPSG:32632", "utm 32n", "WGS 84 / UTM zone 32N"])
def test_a_chosen_system_is_converted(system):
    for text in ("name,x,y\nA,500000,4982950.4", "name,position\nA,500000 4982950"):
        assert "--crs" in refusal_of(read, text)
        assert plain(read(text, system=system), 4) == TURIN


def test_the_command_takes_a_system(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("name,x,y\nA,500000,5017049.6")
    _, rows, _ = command(capsys, "sites", path, "--crs", "UTM 59S")
    assert [round(float(cell), 4) for cell in rows[1][1:]] == [-45, 171]
    for wrong in ("nonsense", "grid", "UTM 99N", "5703"):
        status, _, remarks = command(capsys, "sites", path, "--crs", wrong)
        assert status == 2 and "is not known" in remarks


def test_a_wrong_system_is_remarked_on():
    found = read("name,x,y\nA,5000000,4982950", system="27700")
    assert any("outside the area" in warning for warning in found.warnings)
    assert "was not used" in read("name,lat,lon\nA,45.1,9.1", system="27700").warnings[0]


def test_degrees_on_an_older_datum_are_shifted():
    (site,) = read("name,geom\nA,SRID=4301;POINT(139.75 35.68)").sites
    # The Tokyo datum lies about 12 seconds south and 12 east of WGS 84 there.
    assert (site.lat - 35.68, site.lon - 139.75) == pytest.approx((0.0032, -0.0032), abs=2e-4)

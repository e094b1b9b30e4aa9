"""Each way in which real lists once failed, and others of its kind."""

import json

import pytest

from tests.files.listings import FIELD, command, listed, plain, read
from tests.files.samples import refusal_of, workbook, zipped

EXPECTED = json.loads((FIELD / "expected.json").read_text("utf-8"))
LIMA = [("Olmo", -12.05, -77.05), ("Pino", -12.1, -77.0)]
A, B, C = ("Alder", 40.44, -79.99), ("Birch", 40.5, -80.1), ("Cedar", 40.35, -79.85)
HEAD = ["name", "lat", "lon"]


@pytest.mark.parametrize("name", EXPECTED)
def test_field_files(name, capsys):
    status, rows, remarks = command(capsys, "sites", FIELD / name)
    if words := EXPECTED[name].get("refuse"):
        assert status == 2 and all(word in remarks for word in words)
    else:
        sites = [[name, round(float(lat), 6), round(float(lon), 6)] for name, lat, lon in rows[1:]]
        assert (status, sites) == (0, EXPECTED[name]["sites"])
        assert "skipped 0" in remarks


@pytest.mark.parametrize(
    "headings",
    [
        "Nombre,Latitud,Longitud\n,S,W",
        "Nombre,Latitud,Longitud\n,Sur,Oeste",
        "Nombre,Latitud,Longitud\n,(S),(O)",
        "Nom,Latitude,Longitude\n,Sud,Ouest",
        "Name,Lat,Lon\n(text),°S,°W",
        "Name,Lat,Lon\n,degrees south,degrees west",
        "Name,Lat,Lon\n,decimal degrees,decimal degrees\n,S,W",
        "Name,Lat,Lon\nCoast\n,S,W",
        ",South,West\nName,Latitude,Longitude",
        "Name,Coordinates,\n,S,W",
        "Name,Coordinates,\n,Latitude,Longitude\n,S,W",
        "Name,South latitude,West longitude",
        "Nombre,LATITUD SUR,LONGITUD OESTE",
        "Nombre,Latitud (S),Longitud (O)",
        "Name,Lat_S,Long_W",
        "Name,Latitude S (deg),Longitude W (deg)",
        "名称,南緯,西経",
        "Nombre,Sur,Oeste",
        "Name,Lat,Lon\n,(South),(West of Greenwich)",
    ],
)
def test_a_hemisphere_that_stands_with_the_headings(headings):
    found = read(f"{headings}\nOlmo,12.05,77.05\nPino,12.1,77.0")
    assert (plain(found), len(found.skipped)) == (LIMA, "Coast" in headings)


@pytest.mark.parametrize(
    "text",
    [
        "Name,Lat,Lon\n,S,W\nOlmo,-12.05,77.05\nPino,12.1 S,-77.0",
        "Name,Lat,,Lon,\nOlmo,12.05,S,77.05,W\nPino,12.1,S,77.0,W",
        "Name,Lat,Hemisphere,Lon,Hemisphere\nOlmo,12.05,South,77.05,West\nPino,12.1,S,77.0,W",
        'Name,"Coordinates (S, W)"\nOlmo,"12.05, 77.05"\nPino,"12.1, 77.0"',
        "Nombre,Latitud,Longitud\nOlmo,12°03' S,77°03' O\nPino,12°06' Sur,77°00' Oeste",
        "Nombre,Latitud Sur,,,Longitud Oeste,,\n,Grados,Min,Seg,Grados,Min,Seg\n"
        "Olmo,12,3,0,77,3,0\nPino,12,6,0,77,0,0",
        "Name,Lat,Lon,Hemisphere\nOlmo,12.05,77.05,SW\nPino,12.1,77.0,SW",
        "Name,Lat,Lon,Region\nOlmo,-12.05,-77.05,North\nPino,-12.1,-77.0,North",
    ],
)
def test_a_hemisphere_that_stands_with_the_cells(text):
    found = read(text)
    assert (plain(found), found.skipped) == (LIMA, [])


def test_a_hemisphere_that_changes_or_stands_in_a_note():
    found = read("Name,Lat,Lon\n,N,W\nA,0.5,78.4\n,S,W\nB,0.25,78.5")
    assert (plain(found), found.skipped) == ([("A", 0.5, -78.4), ("B", -0.25, -78.5)], [])
    warnings = []
    read("All longitudes are west\nName,Lat,Lon\nA,21.5,104.8", warn=warnings.append)
    assert "All longitudes are west" in warnings[0]


def test_words_that_are_no_hemisphere():
    for headings in (
        "name,lat (N/S),lon (E/W)",
        "name,lat (S negative),lon (west is -)",
        "name,S_LAT,S_LON",
        "name,O_LAT,O_LON",
        "nombre,Latitud o Y,Longitud o X",
    ):
        assert plain(read(f"{headings}\nA,48.85,2.35")) == [("A", 48.85, 2.35)]
    assert plain(read("Name;Breite;Länge\n;N;O\nA;48,85;2,35")) == [("A", 48.85, 2.35)]
    assert plain(read("name,lat,zone,lon\nA,48.85,South,2.35")) == [("A", 48.85, 2.35)]


@pytest.mark.parametrize(
    "text",
    [
        "name,lat,lon\n{a}\n{b}\n\nid,Longitude,Latitude,Facility\n7,-79.85,40.35,Cedar",
        "name,lat,lon\n{a}\n{b}\nname,lon,lat\nCedar,-79.85,40.35",
        "name,lat,lon\n{a}\nname,lat,lon\n{b}\n{c}",
        "{a}\n{b}\n\nid,name,lat,lon\n1,{c}",
        'name,lat,lon\n{a}\n{b}\n\nname,GPS\nCedar,"40.35, -79.85"',
        "name,lat,lon\n{a}\n{b}\n\nName;Lat;Lon\nCedar;40,35;-79,85",
        "name\tlat\tlon\nAlder\t40.44\t-79.99\nname,lat,lon\n{b}\n{c}",
        "name,lat,lon\n{a}\n{b}\nname,lat,lon (W)\nCedar,40.35,79.85",
        "name,lat,lon\n{a}\n{b}\nname,url\nCedar,https://maps.example/!3d40.35!4d-79.85",
        "name,lat,lon,,name,lat,lon\n{a},,{c}\n{b}",
        "note\n" * 80 + "name,lat,lon\n{a}\n{b}\n{c}",
    ],
    ids=range(11),
)
def test_several_tables_in_one_sheet(text):
    rows = {key: ",".join(map(str, site)) for key, site in zip("abc", (A, B, C), strict=True)}
    found = read(text.format(**rows))
    assert (plain(found), found.skipped) == ([A, B, C], [])


def test_a_site_above_the_headings_is_not_dropped_in_silence():
    warnings = []
    found = read("Alder,40.44,-79.99\nname,lat,lon\nBirch,40.5,-80.1", warn=warnings.append)
    assert plain(found) == [B] and "Row 1 " in warnings[0]
    read("name,beds\nAlder,4\n\nname,lat,lon\nBirch,40.5,-80.1", warn=warnings.append)
    assert "Rows 1 to 2 " in warnings[1]


def test_every_sheet_with_sites_is_read_once():
    warnings = []
    book = workbook(
        About=[["Made by", "The ministry"], ["Year", 2026]],
        North=[HEAD, A, ["Lost"]],
        South=[["Southern district"], ["Longitude", "Latitude", "Facility"], B[::-1]],
        More=[C, ("Damson", 40.41, -80.02)],
        All=[HEAD, A],
    )
    found = read(book, warn=warnings.append)
    assert plain(found) == [A, B, C, ("Damson", 40.41, -80.02)]
    assert list(map(str, found.skipped)) == [
        'row 3 of "North" ("Lost"): It has no position.',
        'row 2 of "All" ("Alder"): It was already read from "North".',
    ]
    assert 'Not read: "About"' in warnings[0]
    assert listed(book).column("(sheet)")[:3] == ["North", "North", "South"]


def test_every_file_of_a_zip_is_read():
    files = {"a.csv": "name,lat,lon\nAlder,40.44,-79.99", "b.xlsx": workbook(S=[HEAD, B, C])}
    assert plain(read(zipped(files | {"licence.txt": "Free to use"}))) == [A, B, C]


@pytest.mark.parametrize(
    "headings",
    [
        *("lattitude,longitude", "latitude,longiude", "Latitute,Logitude", "latidude,langitude"),
        *("lati,longi", "latitude,east-west", "GPS ltitude,GPS longtitude"),
    ],
)
def test_misspelt_headings(headings):
    found = read(f"name,altitude,{headings}\nAlder,12.25,40.44,-79.99\nBirch,31.75,40.5,-80.10")
    assert plain(found) == [A, B]


@pytest.mark.parametrize(
    "headings",
    [
        *("ILCE_ADI,MAHALLE_ADI,ALAN_ADI", "Kabupaten,Kecamatan,Nama", "District,Street,Nmae"),
        *("NOM_MUNICIPIO,NOM_LOCALIDAD,NOM_INMUEBLE", "Colonia,Domicilio,Albergue"),
        "Township,Contact,Facilty",
    ],
)
def test_the_name_is_not_taken_from_a_district(headings):
    rows = "Kuzey,Ilgın,Park,38.42,27.14\nGüney,Çamlık,Park,38.45,27.2\nDoğu,Söğüt,Okul,38.4,27.1"
    assert [site.name for site in read(f"{headings},lat,lon\n{rows}").sites] == [
        *("Park", "Park", "Okul")
    ]


@pytest.mark.parametrize(
    "separator", ["¬", "~", "^", "¦", "§", ":", "#", "\x1f", "@", " ", "~|~", "::", "    "]
)
def test_odd_separators(separator):
    text = "\n".join(separator.join(map(str, row)) for row in (HEAD, A, B))
    assert plain(read(text)) == [A, B]


RECORDS = [dict(zip(HEAD, site, strict=True)) for site in (A, B, C)]


@pytest.mark.parametrize(
    "data",
    [
        {"version": 2, "data": dict(zip("xyz", RECORDS, strict=True))},
        {name: {"lat": lat, "lng": lon} for name, lat, lon in (A, B, C)},
        {name: {"location": {"lat": lat, "lng": lon}} for name, lat, lon in (A, B, C)},
        {name: [lat, lon] for name, lat, lon in (A, B, C)},
        {"north": RECORDS[:1], "south": RECORDS[1:], "fields": [{"id": n} for n in range(9)]},
        {"north": {"1": RECORDS[0]}, "south": {"2": RECORDS[1], "3": RECORDS[2]}},
        [{"district": "N", "sites": RECORDS[:2]}, {"district": "S", "sites": RECORDS[2:]}],
        {"center": {"lat": 1.5, "lon": 2.5}, "sites": RECORDS},
        [record | {"staff": [{"role": "nurse"}]} for record in RECORDS],
        {key: {str(n): record[key] for n, record in enumerate(RECORDS)} for key in HEAD},
        {str(n): record | {"staff": [{"role": "nurse"}]} for n, record in enumerate(RECORDS)},
        {key: [record[key] for record in RECORDS] for key in HEAD},
        {"columns": HEAD, "data": [A, B, C]},
        [HEAD, A, B, C],
    ],
    ids=range(14),
)
def test_shapes_of_json(data):
    found = read(json.dumps(data))
    assert (plain(found), found.skipped) == ([A, B, C], [])


def test_a_cell_dragged_to_the_right_is_cut_with_a_warning():
    for width in (300, 3000):
        warnings = []
        found = read(workbook(S=[HEAD, [*A, *["x"] * width], B]), warn=warnings.append)
        assert plain(found) == [A, B] and "read up to column C" in warnings[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Camps\n,Zone,Site,Beds\n0,Q1,Alder Hospital,12", "are: Column A, Zone, Site, Beds."),
        (",Kod,Tesis,Kişi\n0,Q1,Alder,Hospital\n1,Q2,Birch,Clinic", "are: Column A, Kod, Tesis"),
        ("Alder,Q1,12\nBirch,Q2,30", "It has no headings."),
    ],
)
def test_a_refusal_names_the_real_headings(text, words):
    assert words in refusal_of(read, text)

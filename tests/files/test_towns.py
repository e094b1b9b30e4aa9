import pytest

from solver import Scenario, Settings
from solver.files.lists.merge import add_sites
from tests.files.listings import command, listed, read
from tests.files.samples import refusal_of

NEPAL = "Facility,Town\nA,Pokhara\nB,KATHMANDU\nC,Bharatpur\nD,Hetauda Municipality"


def towns(found):
    return [site.town for site in found.sites]


def test_the_rest_of_the_list_says_which_town_is_meant():
    found = read(NEPAL)
    assert {town.rpartition(", ")[2] for town in towns(found)} == {"Nepal"}
    assert (found.sites[0].lat, found.sites[0].lon) == pytest.approx((28.24, 83.98), abs=0.06)
    assert len(found.sites) == 4 and "Approximate" in found.warnings[0]
    assert towns(read("town\nBharatpur\nAgra\nJaipur"))[0] == "Bharatpur, India"


@pytest.mark.parametrize(
    "text",
    [
        "name,city,state\nA,Springfield,IL",
        "name,City,State,Country\nA,Springfield,Illinois,USA",
        'name,address\nA,"12 Washington Street, Springfield, IL 62701"',
        'name,address\nA,"12 Quay, Springfield IL 62701, United States"',
    ],
)
def test_a_state_or_an_address_settles_it(text):
    found = read(text)
    assert (towns(found), found.questions) == (["Springfield, IL, United States"], [])


def test_addresses_and_states_of_other_countries():
    assert towns(read("name,city,state\nA,Perth,WA\nB,Albany,WA\nC,Bunbury,WA")) == [
        f"{town}, Australia" for town in ("Perth", "Albany", "Bunbury")
    ]
    text = 'name,address\nA,"Av. Juárez 12, Centro, Tepic, Nayarit"\nB,Calle 5 63780 Xalisco'
    assert towns(read(text)) == ["Tepic, Mexico", "Xalisco, Mexico"]


def test_other_spellings_and_scripts():
    found = read("Ort\nMünchen\nNurnberg\n86150 Augsburg")
    assert [town.rpartition(", ")[2] for town in towns(found)] == ["Germany"] * 3
    assert towns(read("名称,市町村\nA,仙台市")) == ["Sendai, Japan"]


def test_a_doubtful_town_is_shown_for_a_choice():
    text = "name,town\nA,Springfield"
    (question,) = read(text).questions
    assert len({town.region for town in question.options}) > 3
    (site,) = read(text, choices=(("Springfield", 3),)).sites
    assert (site.lon, site.lat) == question.options[2][1:3]
    assert read(text, choices=(("Springfield", 0),)).sites == []
    assert "no choice 99" in refusal_of(read, text, choices=(("Springfield", 99),))


def test_a_slip_or_a_town_on_another_continent_is_not_taken_unasked():
    found = read(f"{NEPAL}\nE,Biratnogur\nF,Chicago\nG,Zzyzzxq\nH,")
    assert [skipped.name for skipped in found.skipped] == list("EFGH")
    offered = {match.text: match.options[0].name for match in found.questions if not match.chosen}
    assert offered == {"Biratnogur": "Biratnagar", "Chicago": "Chicago"}
    assert read("name,town,country\nA,Chicago,Nepal", town_known=True).sites == []


def test_a_column_that_holds_no_towns_is_refused():
    assert "Only 0 of 2" in refusal_of(read, "name,location\nA,Upper floor\nB,Zzyzzxq")


def test_towns_fill_the_gaps_only_when_asked():
    text = "name,town,lat,lon\nA,Kathmandu,27.7,85.3\nB,Bharatpur,,"
    assert towns(read(text)) == [""]
    assert towns(read(text, town="town")) == ["", "Bharatpur, Nepal"]
    assert towns(read("name,town,lat,lon\nA,Kathmandu,,")) == ["Kathmandu, Nepal"]


def test_the_mark_stays_on_the_site_until_it_has_a_position():
    def imported(scenario, text):
        return add_sites(scenario, listed(text), read(text).sites, "dcs", {}, replacing=True)

    rough = imported(Scenario(Settings(speed=40)), "name,town\nA,Kathmandu")
    assert rough.dcs[0].extra == {"approximate": "centre of Kathmandu, Nepal"}
    assert imported(rough, "name,lat,lon\nA,27.7,85.3").dcs[0].extra == {}


def test_the_command_marks_towns_and_takes_choices(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("name,district\nA,Bharatpur\nB,Springfield")
    assert command(capsys, "sites", path)[0] == 2
    _, rows, remarks = command(capsys, "sites", path, "--town", "district", "--country", "np")
    assert [(row[0], row[3]) for row in rows] == [
        ("name", "approximate"),
        ("A", "centre of Bharatpur, Nepal"),
    ]
    assert '--choose "Springfield=N"' in remarks
    choice = "--town", "district", "--country", "np", "--choose", "Springfield=1"
    assert len(command(capsys, "sites", path, *choice)[1]) == 3

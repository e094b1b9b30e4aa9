import pytest

from solver.files.decoding import decode
from solver.model.errors import ignore
from tests.files.samples import refusal_of

NAMES = [
    ("cp1252", "Hôpital Général,Clinique de l’Évêché"),
    ("cp1252", "Hospital Piñero"),
    ("cp1252", "Städtisches Klinikum Gießen,São João,Tromsø"),
    ("cp1252", "38°25'N"),
    ("cp1250", "Szpital Wojewódzki w Łodzi,Świętokrzyskie Centrum,Białystok"),
    ("cp1250", "Nemocnice České Budějovice,Fakultní nemocnice Plzeň"),
    ("cp1254", "Şişli Eğitim ve Araştırma Hastanesi,İzmir Şehir Hastanesi"),
    ("mac_roman", "Hôpital Général,Clinique Sainte-Thérèse"),
    ("cp850", "Städtisches Klinikum München,Universitätsklinik Köln"),
    ("cp1251", "Городская клиническая больница,Детская областная поликлиника"),
    ("cp1253", "Γενικό Νοσοκομείο Αθηνών,Κέντρο Υγείας Καλαμάτας"),
    ("cp1256", "مستشفى الملك فهد العام,المركز الصحي في المدينة"),
    ("cp932", "石巻赤十字病院,仙台市立病院,みやぎ県南中核病院"),
    ("cp1252", "Hôpital Nord,Aéroport"),
    ("gb18030", "北京协和医院,上海市第一人民医院,广州中医药大学"),
    ("cp950", "臺北榮民總醫院,高雄市立聯合醫院,國立成功大學醫院"),
    ("cp949", "서울대학교병원,부산 의료원,국립중앙의료원"),
]


@pytest.mark.parametrize(("encoding", "names"), NAMES)
def test_a_code_page_is_found_and_reported(encoding, names):
    text = "name,lat,lon\n" + "".join(f"{name},1.5,2.5\n" for name in names.split(","))
    warnings = []
    assert decode(text.encode(encoding), warnings.append) == text
    assert "not UTF-8" in warnings[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_needs_no_warning(encoding):
    assert decode("name,緯度\nÉ,1".encode(encoding), pytest.fail) == "name,緯度\nÉ,1"


@pytest.mark.parametrize(
    ("encoding", "text"),
    [("koi8_r", "Название;Широта;Долгота\nA;1;2"), ("euc_jp", "名称,緯度,経度\n市立病院,1,2")],
)
def test_headings_settle_the_encoding(encoding, text):
    assert decode(text.encode(encoding), ignore) == text


def test_a_stray_byte_does_not_spoil_the_rest():
    text = "石巻赤十字病院, Côte, "
    assert decode(text.encode() + "Piñero".encode("cp1252"), ignore) == text + "Piñero"


def test_a_given_encoding_is_obeyed():
    assert decode(b"\xe8", pytest.fail, "cp1250") == "č"
    assert "not valid utf-8" in refusal_of(decode, b"\xe8", ignore, "utf-8")
    assert "no encoding" in refusal_of(decode, b"a", ignore, "klingon")

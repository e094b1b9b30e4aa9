"""Who may name the road-time server."""

import pytest
from streamlit.testing.v1 import AppTest

from tests.files.osrm import stand_in


def panel():
    from pages.components.imports.travel_times import travel_times_panel
    from tests.files.samples import coast

    travel_times_panel(coast())


@pytest.mark.parametrize(("shared", "address_fields"), [("1", 0), ("", 1)])
def test_only_the_operator_of_a_shared_server_can(tmp_path, monkeypatch, shared, address_fields):
    monkeypatch.setenv("RELIEF_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("RELIEF_SHARED", shared)
    with stand_in() as osrm:
        monkeypatch.setenv("RELIEF_OSRM_URL", osrm.url)
        page = AppTest.from_function(panel, default_timeout=60).run()
        page.radio("times-source").set_value("An OSRM server").run()
        assert len(page.text_input) == address_fields
        page.button[0].click().run()
    assert page.button("times-confirm").label == "Use 6 travel times"
    assert (osrm.url in "".join(str(getattr(part, "proto", "")) for part in page.main)) == bool(
        address_fields
    )

"""A small map on which to block one road, or to flood one area, as a piece of news."""

from pathlib import Path

import streamlit as st

from pages.components.maps import leaflet
from pages.components.maps.basemap_view import bounds_of
from pages.components.maps.ground import ground_answers, ground_data
from pages.components.outbox import last_message
from pages.components.roads.editing import new_block
from pages.components.text import escape_markdown
from solver import InputError, Scenario
from solver.model.entities import Block
from solver.replanning.injects import Inject
from solver.workspace.database import database
from solver.workspace.roads import router_of, with_road_news

_HERE = Path(__file__).parent
_STYLES = (_HERE.parent / "js/parts.css", _HERE.parent / "maps/plan_map.css", _HERE / "blocks.css")


def block_picker(scenario: Scenario, key: str) -> Block | None:
    """The block that is marked on the map. The scenario must have its roads on this server."""
    router, message = router_of(database(), scenario), last_message(key)
    assert router is not None
    block, words = None, "Click a road or a bridge, or choose to flood an area."
    if gesture := st.session_state.get(key, {}).get("gesture"):
        try:
            block = new_block(router, gesture, scenario.blocks)
            words = _effect(scenario, block)
        except InputError as error:
            words = str(error)
    shown = scenario.replace(blocks=[*scenario.blocks, block]) if block else scenario
    data = ground_data(shown) | {
        "key": key,
        "bounds": bounds_of(site.position for site in scenario.sites.values()),
        "sites": [(name, site.position) for name, site in scenario.sites.items()],
        "picked": block and block.name,
        "answers": ground_answers(message.get("questions", {})),
        "heard": message.get("id"),
        "receipts": {},
    }
    script, styles = leaflet.script(_HERE / "js" / "picker.js"), leaflet.styles(*_STYLES)
    component = st.components.v2.component("relief_block_picker", js=script, css=styles)
    component(key=key, data=data, on_message_change=lambda: None, on_gesture_change=lambda: None)
    st.caption(escape_markdown(words))
    return block


def _effect(scenario: Scenario, block: Block) -> str:
    from solver.roads.effects import news_sentences

    (news,) = with_road_news(database(), scenario, (), [Inject(0, blocks=(block,))])
    return " ".join([f"{block.name}.", *news_sentences(scenario, news.trips)])

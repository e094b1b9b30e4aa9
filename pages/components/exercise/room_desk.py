"""The facilitator sets up the room: how tables join, the display, and the rules of play."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pages.components.exercise import joining
from pages.components.exercise.common import saved_field
from pages.components.text import escape_markdown
from solver.exercise.room import Room
from solver.runtime.hosting import is_room
from solver.workspace.exercises import MOST_TABLES, StoredExercise, Table
from solver.workspace.join_codes import spaced

ACROSS = 4


def room_desk(stored: StoredExercise) -> None:
    room = stored.room
    address = joining.room_address(room.address)
    _reach()
    left, right = st.columns([5, 2], gap="large")
    with left:
        st.markdown(
            "Each table scans its QR code, or goes to "
            f"**{escape_markdown(joining.to_type(address))}** and types its code."
        )
        tables = stored.tables()
        for first in range(0, len(tables), ACROSS):
            for column, table in zip(st.columns(ACROSS), tables[first:], strict=False):
                with column.container(border=True, gap="xsmall"):
                    _table(stored, table, address)
        full = len(tables) >= MOST_TABLES
        st.button("Add a table", icon=":material/add:", disabled=full, on_click=stored.add_table)
    with right:
        _display(stored, room, address)
        _rules(stored, room)


def _reach() -> None:
    if joining.on_loopback_only():
        st.warning(
            "**Only this computer can reach the exercise.** To let the room in, stop Relief "
            "Planner and start it with `python3 run.py --room` (or `relief app --room`). "
            "The exercise is kept.",
            icon=":material/wifi_off:",
        )
    elif not is_room():
        st.info(
            "On this server, players can open every page, and so read a ready-made exercise's "
            "injects. With `--room`, other machines get only their table and the display.",
            icon=":material/visibility:",
        )


def _table(stored: StoredExercise, table: Table, address: str) -> None:
    saved_field(
        st.text_input,
        f"Name of table {table.number + 1}",
        table.name,
        f"name-{stored.id}-{table.number}",
        partial(stored.rename_table, table.number),
        max_chars=60,
        label_visibility="collapsed",
    )
    link = joining.table_link(address, table)
    st.html(joining.code_card("✓ Joined" if table.joined else "Not joined yet", link, table.code))
    st.link_button("Open its page", link, icon=":material/open_in_new:", width="stretch")


def _display(stored: StoredExercise, room: Room, address: str) -> None:
    token, code = stored.display()
    st.markdown("#### The display")
    st.link_button("Open the display", f"display?d={token}", icon=":material/present_to_all:")
    st.caption(f"It shows no secrets. On another computer, join with the code **{spaced(code)}**.")
    tip = "They are always shown until the first inject."
    _choice(
        stored, st.toggle, "Show the tables' codes on it", "show_codes", room.show_codes, help=tip
    )
    if len(known := joining.room_addresses()) > 1:
        tip = "This computer is on several networks. Choose the one that the tables are on."
        _choice(stored, st.selectbox, "Address", "address", address, options=known, help=tip)


def _rules(stored: StoredExercise, room: Room) -> None:
    st.markdown("#### Rules of play")
    tip = "Off: supplies follow each move. On: tables choose who gets first call on the stock."
    _choice(stored, st.toggle, "Stock is the players' job", "own_stock", room.own_stock, help=tip)
    tip = "A table may ask for the best moves for a late or unserved hospital."
    _choice(stored, st.toggle, "Hints", "hints", room.hints, help=tip)
    limits = {"min_value": 0.0, "max_value": 240.0, "step": 1.0, "format": "%g"}
    tip = "The timer starts with each release. 0 switches it off."
    label = "Minutes for a round"
    _choice(stored, st.number_input, label, "round_minutes", room.round_minutes, help=tip, **limits)


def _choice(
    stored: StoredExercise, widget: Any, label: str, name: str, value: object, **more: Any
) -> None:
    def save(chosen: Any) -> None:
        stored.change_room(lambda room: replace(room, **{name: chosen}))

    saved_field(widget, label, value, f"{name}-{stored.id}", save, **more)

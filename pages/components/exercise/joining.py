"""How a room's devices reach their pages: by QR code, or by a short code."""

from urllib.parse import urljoin, urlsplit

import segno
import streamlit as st

from pages.components.exercise.markup import line
from pages.components.guests import visitor_address
from pages.components.tags import tag
from pages.components.text import escape_html, escape_markdown
from solver.runtime.hosting import is_loopback, is_room, is_shared, network_addresses
from solver.workspace.database import database
from solver.workspace.exercises import Table, find_display, token_for
from solver.workspace.join_codes import TooManyTriesError, spaced


def _listening_on() -> str:
    return st.get_option("server.address") or ""


def on_loopback_only() -> bool:
    return not is_shared(_listening_on())


def room_addresses() -> list[str]:
    """Where other devices may find this server, the likeliest first. Each ends in a slash."""
    here = urlsplit(urljoin(st.context.url or "http://localhost/", "."))
    listening = _listening_on()
    if not is_loopback(here.hostname) or is_loopback(listening):
        return [here.geturl()]
    port = f":{here.port}" if here.port else ""
    found = [here._replace(netloc=host + port).geturl() for host in network_addresses(listening)]
    return found or [here.geturl()]


def room_address(chosen: str) -> str:
    known = room_addresses()
    return chosen if chosen in known else known[0]


def to_type(address: str) -> str:
    """A room's server leads other devices to the code by itself."""
    return (address + "table" * (not is_room())).removeprefix("http://").rstrip("/")


def table_link(address: str, table: Table) -> str:
    return f"{address}table?t={table.token}"


def code_card(name: str, link: str, code: str) -> str:
    picture = segno.make(link, error="l").svg_data_uri(scale=4, border=3, light="#fff")
    image = f'<img src="{escape_html(picture)}" alt="QR code for {escape_html(name)}">'
    return tag("div", image + line(name, "name") + line(spaced(code), "code"), "code-card")


def join_form(wrong_link: bool) -> None:
    st.subheader("This link leads to no table" if wrong_link else "Join the exercise")
    with st.form("join", border=False, width=340):
        typed = st.text_input("Your table's code", max_chars=20, autocomplete="off")
        st.caption("Six letters and digits. The facilitator has it, and may show it on the wall.")
        if not st.form_submit_button("Join", type="primary", width="stretch") or not typed.strip():
            return
    try:
        token = token_for(database(), typed, visitor_address() or "")
    except TooManyTriesError as error:
        st.error(escape_markdown(str(error)))
        return
    if token is None:
        st.error("No table has that code. Check it, and try again.")
    elif find_display(database(), token):
        st.switch_page("pages/display.py", query_params={"d": token})
    else:
        st.switch_page("pages/table.py", query_params={"t": token})

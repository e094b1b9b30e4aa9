"""Who is at the server's own keyboard, and who is a guest in the room."""

import streamlit as st

from solver.runtime.hosting import is_loopback, is_room

_PROXY_HEADERS = ("X-Forwarded-For", "X-Real-Ip", "Forwarded")


def visitor_address() -> str | None:
    """None for the server's own computer. What a proxy on it passes on comes from elsewhere."""
    if (address := st.context.ip_address) and not is_loopback(address):
        return address
    passed_on = (st.context.headers.get(name) for name in _PROXY_HEADERS)
    # A proxy adds the address that it saw after any that the visitor claimed.
    return next((value.rpartition(",")[2].strip() for value in passed_on if value), None)


def keep_guests_out() -> None:
    """A room's server gives other machines only their table and the display."""
    if is_room() and visitor_address() is not None:
        st.switch_page("pages/table.py")

"""Whose workspace this is: the link says so, or else the browser's cookie."""

from urllib.parse import urlencode

import streamlit as st

from pages.components.store.database import database
from pages.components.store.shelf import Shelf

COOKIE = "relief_workspace"
_SCRIPT = """
export default function ({ data, setTriggerValue }) {
  if (data.token) {
    const secure = location.protocol === "https:" ? "; Secure" : "";
    const rules = `Max-Age=${400 * 24 * 3600}; Path=/; SameSite=Lax${secure}`;
    document.cookie = `${data.cookie}=${data.token}; ${rules}`;
  }
  // A tab that comes back into view catches up with what other tabs did.
  document.onvisibilitychange = () => document.hidden || setTriggerValue("shown", true);
  // Charts and maps get their colours on the server, and a change of theme does not run the page.
  const app = document.querySelector(".stApp");
  let scheme = getComputedStyle(app).colorScheme;
  app.themeWatcher?.disconnect();
  app.themeWatcher = new MutationObserver(() => {
    const now = getComputedStyle(app).colorScheme;
    if (now !== scheme) setTriggerValue("shown", (scheme = now));
  });
  app.themeWatcher.observe(app, { attributeFilter: ["class"] });
}
"""


def find_shelf() -> tuple[Shelf, str | None]:
    """The workspace for a new tab, and a notice if its link did not lead anywhere."""
    link = st.query_params.get("w")
    if linked := Shelf.find(database(), link):
        return linked, None
    notice = "That link leads to no workspace on this server, so this is your own."
    return _browser_shelf() or Shelf.create(database()), notice if link else None


def is_visiting(shelf: Shelf) -> bool:
    """Whether a link led here while the browser has saved work of its own elsewhere."""
    if st.session_state.get("adopted"):
        return False
    own = _browser_shelf()
    return own is not None and own != shelf and bool(own.scenarios())


def adopt() -> None:
    """Make the open workspace the one that this browser finds from the bare address."""
    st.session_state.adopted = True


def remember(shelf: Shelf, scenario_id: str | None) -> None:
    """Write the address and the cookie. A change of page clears the address, so do it each run."""
    wanted = {"w": shelf.token, "s": scenario_id}
    for key, value in wanted.items():
        if value is None:
            st.query_params.pop(key, None)
        elif st.query_params.get(key) != value:
            st.query_params[key] = value
    data = {"cookie": COOKIE, "token": None if is_visiting(shelf) else shelf.token}
    # Registered on each run, as the registry belongs to the runtime and not to this module.
    component = st.components.v2.component("relief_identity", js=_SCRIPT)
    component(key="identity", data=data, on_shown_change=lambda: None)


def private_link(shelf: Shelf) -> str:
    return f"{st.context.url or ''}?{urlencode({'w': shelf.token})}"


def _browser_shelf() -> Shelf | None:
    token = st.context.cookies.get(COOKIE)
    return Shelf.find(database(), token) if isinstance(token, str) else None

"""Whose workspace this is: the link says so, or else the browser's cookie."""

from urllib.parse import urlencode

import streamlit as st

from solver.workspace.database import database
from solver.workspace.store import Store

# Earlier releases gave every server this one name. It is still read, and never written.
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
  // Neither a new theme nor a new connection runs the page. But charts get their colours on the
  // server, and a restarted server ignores every fragment until the whole page has run.
  const app = document.querySelector(".stApp");
  const state = () =>
    app.dataset.testConnectionState === "CONNECTED" && getComputedStyle(app).colorScheme;
  // Streamlit may merge the request into a fragment's, so it is repeated until a run starts.
  const ask = () => {
    setTriggerValue("shown", true);
    app.asking = setTimeout(ask, 3000);
  };
  let before = state();
  app.watcher?.disconnect();
  app.watcher = new MutationObserver(() => {
    const now = state();
    if (now !== before || app.dataset.testScriptState === "running") clearTimeout(app.asking);
    if (now && now !== before) ask();
    before = now;
  });
  app.watcher.observe(app, { attributes: true });
}
"""


def find_store() -> tuple[Store, str | None]:
    """The workspace for a new tab, and a notice if its link did not lead anywhere."""
    link = st.query_params.get("w")
    if linked := Store.find(database(), link):
        return linked, None
    notice = "That link leads to no workspace on this server, so this is your own."
    return _browser_store() or Store.create(database()), notice if link else None


def is_visiting(store: Store) -> bool:
    """Whether a link led here while the browser has saved work of its own elsewhere."""
    if st.session_state.get("adopted"):
        return False
    own = _browser_store()
    return own is not None and own != store and bool(own.scenarios())


def adopt() -> None:
    """Make the open workspace the one that this browser finds from the bare address."""
    st.session_state.adopted = True


def remember(store: Store, scenario_id: str | None) -> None:
    """Write the address and the cookie. A change of page clears the address, so do it each run."""
    wanted = {"w": store.token, "s": scenario_id}
    for key, value in wanted.items():
        if value is None:
            st.query_params.pop(key, None)
        elif st.query_params.get(key) != value:
            st.query_params[key] = value
    data = {"cookie": _cookie(), "token": None if is_visiting(store) else store.token}
    # Registered on each run, as the registry belongs to the runtime and not to this module.
    component = st.components.v2.component("relief_identity", js=_SCRIPT)
    component(key="identity", data=data, on_shown_change=lambda: None)


def private_link(store: Store) -> str:
    return f"{st.context.url or ''}?{urlencode({'w': store.token})}"


def _cookie() -> str:
    return f"{COOKIE}_{database().value('SELECT id FROM installation')}"


def _browser_store() -> Store | None:
    tokens = (st.context.cookies.get(name) for name in (_cookie(), COOKIE))
    stores = (Store.find(database(), token) for token in tokens if isinstance(token, str))
    return next(filter(None, stores), None)

"""What the import panels share."""

import json
from collections.abc import Callable, Hashable, Sequence
from typing import Any, Literal, TypeVar

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from pages.components.text import bullets, escape_markdown, shorten
from solver import InputError
from solver.files.storage import MAX_FILE_BYTES
from solver.roads.pieces import MAX_EXTRACT_BYTES

T = TypeVar("T")
EXTRACT_MB = MAX_EXTRACT_BYTES // 1_000_000
_LONGEST_WARNING = 700
# Parts of the page come in late and move the row, so it is followed until the planner takes over.
_SCROLL = """<script>{
  const [key, edge, once] = %s;
  if (!once || window.scrolledFor !== once) {
    window.scrolledFor = once;
    clearInterval(window.scrolling);
    let height = null;
    const timer = (window.scrolling = setInterval(() => {
      const row = document.querySelector(`.st-key-${key}`);
      const done = document.querySelector('[data-test-script-state="notRunning"]');
      const now = document.querySelector(".stMain")?.scrollHeight;
      if (!row && height !== null) clearInterval(timer);
      if (!row || !done || now === height) return;
      height = now;
      row.style.scrollMargin = "130px 0 30px";
      row.scrollIntoView({ block: edge });
    }, 150));
    const stop = () => clearInterval(timer);
    for (const kind of ["pointerdown", "wheel", "keydown", "input"]) {
      addEventListener(kind, stop, { once: true, capture: true, passive: true });
    }
    setTimeout(stop, 60000);
  }
}</script>"""


def read_once(slot: str, inputs: Hashable, work: Callable[[], T]) -> T:
    """The last result, or `InputError`, while `inputs` stay the same. Each tab keeps its own."""
    memory = st.session_state.setdefault("import-memory", {})
    if slot not in memory or memory[slot][0] != inputs:
        memory.pop(slot, None)
        try:
            with st.spinner("Reading the file"):
                memory[slot] = inputs, work()
        except InputError as error:
            memory[slot] = inputs, error
    outcome: Any = memory[slot][1]
    if isinstance(outcome, InputError):
        raise InputError(outcome.faults)
    return outcome


def forget(*slots: str) -> None:
    for slot in slots:
        st.session_state.get("import-memory", {}).pop(slot, None)


def hand_over(panel: str, file: UploadedFile, kind: str | None = None) -> None:
    """Keep a file that the Start page took for a panel. With a `kind`, the planner goes there."""
    st.session_state[f"{panel}-handed"] = file
    if kind:
        st.session_state[f"kind-{file.file_id}"] = kind


def handed_kind(file: UploadedFile) -> str | None:
    return st.session_state.get(f"kind-{file.file_id}")


def waiting(panel: str) -> UploadedFile | None:
    return st.session_state.get(f"{panel}-handed")


def take(panel: str) -> UploadedFile | None:
    """The file that was handed over, once."""
    return st.session_state.pop(f"{panel}-handed", None)


def scroll_to(key: str, edge: Literal["start", "nearest"], once: str = "") -> None:
    """Bring the container with this key into view. A tab does so only once for each `once`."""
    st.html(_SCROLL % json.dumps([key, edge, once]), unsafe_allow_javascript=True)


def uploader(panel: str, label: str, suffixes: Sequence[str]) -> UploadedFile | None:
    """The file that was handed over, or else one that the planner gives here."""
    if file := waiting(panel):
        with st.container(horizontal=True, vertical_alignment="center", key=f"handed-{panel}"):
            st.markdown(f":material/draft: {escape_markdown(shorten(file.name, 80))}")
            if st.button("Choose another file", key=f"{panel}-other"):
                take(panel)
                st.rerun()
        if handed_kind(file):
            # On every run, as a slow browser may never draw the first.
            scroll_to(f"handed-{panel}", "start", once=file.file_id)
        return file
    return st.file_uploader(
        label,
        list(suffixes),
        key=f"{panel}-file-{st.session_state.get(f'{panel}-round', 0)}",
        max_upload_size=EXTRACT_MB if "pbf" in suffixes else MAX_FILE_BYTES // 1_000_000,
    )


def empty(panel: str) -> None:
    """Drop the panel's file, so that nothing is imported twice."""
    take(panel)
    st.session_state[f"{panel}-round"] = st.session_state.get(f"{panel}-round", 0) + 1


def finish(panel: str, outcome: str) -> None:
    """Empty the panel, and keep a word for the next run."""
    empty(panel)
    st.session_state[f"{panel}-outcome"] = f"{outcome} Undo, above the map, takes it back."


def show_outcome(panel: str) -> None:
    """Also go back to the top of the page, which shows what came in and what is still to add."""
    if outcome := st.session_state.pop(f"{panel}-outcome", None):
        st.success(escape_markdown(outcome), icon=":material/check_circle:")
        scroll_to("top-bar", "start")


def show_warnings(warnings: Sequence[str]) -> None:
    lines = [shorten(warning, _LONGEST_WARNING) for warning in warnings]
    if lines:
        text = bullets(lines) if len(lines) > 1 else escape_markdown(lines[0])
        st.warning(text, icon=":material/warning:")

"""The settings of a study."""

from typing import Any

import streamlit as st

from pages.components.studies.parts import most_runs
from solver.studies import STUDIES, make_study

SIZES = {False: "Classroom", True: "Full"}
SWITCHES = {
    "rules": (
        "Rules",
        "The dissertation's text and its program in Appendix IV differ.",
        {"both": "Both", "text": "Text", "appendix": "Appendix"},
    ),
    "mobile_batch": (
        "Mobile DC's batch",
        "In Appendix IV the mobile DC also gets its batch earlier than the others.",
        {"both": "Both", "earlier": "Earlier", "same": "Same time"},
    ),
}


def choice(label: str, options: dict[Any, str], default: Any, key: str, **more: Any) -> Any:
    return st.segmented_control(
        label,
        options,
        format_func=options.__getitem__,
        default=default,
        required=True,
        key=key,
        **more,
    )


def study_settings(name: str, own: bool, last: dict[str, Any]) -> dict[str, Any]:
    """Arguments for `make_study`. The controls start as they were for the `last` run."""
    key = f"{name}-{own}"
    if f"start-{key}" not in st.session_state or f"full-{key}" not in st.session_state:
        st.session_state[f"start-{key}"] = last
    start = st.session_state[f"start-{key}"]
    hint = "Classroom is the quick preset. Full has more levels and runs, and can take long."
    full = choice("Size", SIZES, start.get("full", False), f"full-{key}", help=hint)
    settings = {"name": name, "full": full}
    if own:
        return settings
    for switch, (label, hint, options) in SWITCHES.items():
        if switch in STUDIES[name].__dataclass_fields__:
            default = start.get(switch, "both")
            settings[switch] = choice(label, options, default, f"{switch}-{key}", help=hint)
    usual = make_study(**settings)
    most = most_runs(usual)
    runs = start["runs"] if start.get("full") == full else usual.runs
    settings["runs"] = st.number_input(
        "Runs a cell",
        1,
        most,
        min(most, runs),
        key=f"runs-{key}-{full}-{most}",
        width=130,
        help=f"More runs narrow the intervals. For over {most:,}, use the `relief study` command.",
    )
    settings["seed"] = st.number_input(
        "Seed", 0, 10**9, start.get("seed", 0), key=f"seed-{key}", width=130
    )
    return settings


def command(settings: dict[str, Any], own: bool) -> str:
    """The command that gives the same rows."""
    words = ["relief study", settings["name"], *(["--full"] if settings["full"] else [])]
    words += [
        f"--{key.replace('_', '-')} {value}"
        for key, value in settings.items()
        if key not in ("name", "full") and value != "both"
    ]
    words += ["--scenario FILE"] if own else []
    return " ".join([*words, f"--out {settings['name']}.csv"])

"""The settings of a study."""

from typing import Any

import streamlit as st

from pages.components.studies.parts import most_runs
from solver.studies import STUDIES, make_study
from solver.studies.networks import DISSERTATION, TIGHT, NetworkStudy
from solver.workspace.jobs import Job

SIZES = {False: "Classroom", True: "Full"}
NETWORKS = {TIGHT: "Tight due times", DISSERTATION: "The dissertation's settings"}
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
    settings: dict[str, Any] = {"name": name}
    if issubclass(STUDIES[name], NetworkStudy) and not own:
        default, hidden = start.get("networks", TIGHT), {"label_visibility": "collapsed"}
        settings["networks"] = choice("Networks", NETWORKS, default, f"networks-{key}", **hidden)
    with st.popover("Settings", icon=":material/tune:"):
        hint = "Classroom is the quick preset. Full has more levels and runs, and can take long."
        settings["full"] = choice("Size", SIZES, start.get("full", False), f"full-{key}", help=hint)
        return settings if own else _with_details(settings, start, key)


def stored_settings(job: Job) -> dict[str, Any]:
    """A job that names no networks is of the dissertation's."""
    settings = job.options["study"]
    random = issubclass(STUDIES[settings["name"]], NetworkStudy) and not job.version
    return settings | {"networks": settings.get("networks", DISSERTATION)} if random else settings


def _with_details(preset: dict[str, Any], start: dict[str, Any], key: str) -> dict[str, Any]:
    settings = dict(preset)
    for switch, (label, hint, options) in SWITCHES.items():
        if switch in STUDIES[preset["name"]].__dataclass_fields__:
            default = start.get(switch, "both")
            settings[switch] = choice(label, options, default, f"{switch}-{key}", help=hint)
    usual = make_study(**settings)
    most = most_runs(usual)
    runs = start["runs"] if preset.items() <= start.items() else usual.runs
    settings["runs"] = st.number_input(
        "Runs",
        1,
        most,
        min(most, runs),
        key=f"runs-{key}-{preset['full']}-{preset.get('networks')}-{most}",
        width=130,
        help="How often each combination of levels is tried. More runs narrow the intervals. "
        f"For over {most:,}, use the `relief study` command.",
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

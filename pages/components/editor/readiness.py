"""One line that says whether the network can be planned, and if not, what it lacks."""

from dataclasses import dataclass

import streamlit as st

from pages.components.results.obstacles import blocked, shortage
from pages.components.text import counted, escape_html, units
from solver import Scenario
from solver.model.spelling import misspellings
from solver.model.wording import listed
from solver.rules.readiness import missing_parts


@dataclass(frozen=True)
class Readiness:
    ready: bool
    headline: str
    detail: str


def readiness(scenario: Scenario, drafts: list[str]) -> Readiness:
    """`drafts` names the tables with typed rows that a plan would leave out."""
    demand = sum(sum(scenario.needs(h.name).values()) for h in scenario.hospitals)
    supplied = bool(scenario.hospitals) and not demand
    parts = {
        "a hospital": scenario.hospitals,
        "a distribution centre (DC)": scenario.dcs or supplied,
        "a batch of supplies": scenario.batches or supplied,
        "a team": scenario.teams,
    }
    if missing := [part for part, present in parts.items() if not present]:
        return Readiness(False, "Still to add:", f"{listed(missing)}.")
    if faults := missing_parts(scenario):
        stranded = counted(len(faults), "hospital")
        detail = f"Every route is locked, which leaves out {stranded}. Unlock a team."
        return Readiness(False, "Not ready.", detail)
    slips = misspellings(scenario)
    if faults := blocked(scenario) if scenario.format > 1 else []:
        more = (
            f" {counted(len(faults) - 1, 'more problem')} on the Plan page." if faults[1:] else ""
        )
        return Readiness(
            False, "Not all can be served.", f"{faults[0].problem} {faults[0].mend}{more}"
        )
    spelling = f"{slips[0].problem} {slips[0].mend}" if slips else ""
    if short := shortage(scenario):
        if spelling and slips[0].column == "item":
            return Readiness(False, "Check the spelling.", f"{spelling} {short[0].explanation}")
        more = f" {counted(len(short) - 1, 'more shortage')} on the Plan page." if short[1:] else ""
        return Readiness(False, "Too little supply.", f"{short[0].explanation}{more}")
    if drafts:
        detail = f"A plan would leave out the draft under {listed(drafts)}."
        return Readiness(False, "Unfinished rows.", detail)
    if spelling:
        return Readiness(True, "Ready, but check the spelling.", spelling)
    if scenario.shifts and scenario.settings.start is None:
        detail = "For the shifts to fit, give its clock time under Settings, below the map."
        return Readiness(True, "Ready, but hour 0 counts as midnight.", detail)
    supply = sum(sum(scenario.holds(batch.name).values()) for batch in scenario.batches)
    detail = (
        f"{counted(len(scenario.hospitals), 'hospital')}, {counted(len(scenario.teams), 'team')}, "
        f"and {units(supply)} of supplies for a demand of {units(demand)}."
    )
    return Readiness(True, "Ready to plan.", detail)


def readiness_line(state: Readiness) -> None:
    kind, sign = ("ready", "✓") if state.ready else ("unready", "!")
    detail = escape_html(state.detail)
    st.html(
        f'<div class="readiness {kind}" role="status"><span class="sign">{sign}</span>'
        f'<p title="{detail}"><b>{state.headline}</b> {detail}</p></div>'
    )

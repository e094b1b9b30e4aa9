"""The open scenario and another, each with its latest plan, side by side."""

import math
from collections.abc import Callable

import streamlit as st

from pages.components.charts.base import horizon
from pages.components.results.controls import usual_options
from pages.components.results.headline import scoped_proof, show_headline
from pages.components.results.obstacles import cannot_serve_all
from pages.components.results.side_by_side import best_of, differences, distance
from pages.components.results.solved import Solved, plan_to_show
from pages.components.results.wording import running
from pages.components.tags import text_table
from pages.components.text import bullets, counted, escape_markdown, hours, number
from pages.components.watch import elapsed, start, watch
from pages.components.widgets import remembered
from pages.components.workspace import Workspace, current_workspace
from solver.analysis.scenario_changes import changes
from solver.files.summary import driving
from solver.model.wording import some_names
from solver.workspace.jobs import JobGroup
from solver.workspace.store import Saved

SOLVERS, SCENARIOS = "Solvers", "Two scenarios"
# Drafts that hold another scenario's id: the one this was copied from, and the one picked here.
ORIGINAL, RIVAL = "original", "compared_with"
CHANGES_IN_VIEW = 30

ROWS: dict[str, Callable[[Solved], str]] = {
    "Not served": lambda s: some_names(s.result.plan.unserved, 4) or "None",
    "Late": lambda s: f"{len(s.result.plan.late_visits):,} of {len(s.result.plan.visits):,} served",
    "Weighted lateness": lambda s: (
        f"{number(s.result.objective)} h" + ", served hospitals only" * bool(s.result.plan.unserved)
    ),
    "Of that, unlimited supplies would remove": lambda s: f"{number(s.explanation.supply_part)} h",
    "Worst off": lambda s: next(
        (f"{v.hospital}, {hours(v.tardiness)} late" for v in s.result.plan.late_visits), "Nobody"
    ),
    "All done in": lambda s: hours(horizon(s.result.plan)),
    "Teams drive": lambda s: hours(driving(s.scenario, s.result.plan)[0]),
    "Trucks drive, one way": lambda s: hours(driving(s.scenario, s.result.plan)[1]),
    "Routes": lambda s: "Chosen by the solver" if s.result.routes_chosen else "As given",
    "Plan quality": scoped_proof,
}


def comparison_kind() -> str:
    return remembered(
        st.segmented_control,
        "What to compare",
        "comparing",
        current_workspace().setting("comparing", SOLVERS),
        options=[SOLVERS, SCENARIOS],
        required=True,
        label_visibility="collapsed",
    )


def link_to_original() -> None:
    """On the plan of a copy that a move made."""
    workspace = current_workspace()
    original = workspace.store.get(workspace.draft(ORIGINAL))
    if original is None:
        return
    st.markdown("This scenario is a copy.", width="content")
    if st.button("Compare with the original", icon=":material/compare_arrows:"):
        workspace.save_setting("comparing", SCENARIOS)
        workspace.save_draft(RIVAL, original.id)
        st.switch_page("pages/compare.py")


def two_scenarios(workspace: Workspace) -> None:
    mine, other = workspace.saved, _rival(workspace)
    if mine is None or other is None:
        st.subheader("There is only one scenario so far")
        st.markdown("Open a move under **What would help** as a copy, or add a scenario on Start.")
        st.page_link("pages/plan.py", label="Go to Plan", icon=":material/arrow_forward:")
        return
    groups = [JobGroup(workspace.store, "plan", saved) for saved in (other, mine)]
    if not (plans := _plans(groups)):
        return
    first, second = plans
    _verdict(first, second)
    rows = ((name, cell(first), cell(second)) for name, cell in ROWS.items())
    st.html(text_table(("", f"A: {other.name}", f"B: {mine.name}"), rows, "pair"))
    if found := changes(first.scenario, second.scenario):
        with st.expander(f"{counted(len(found), 'change')} from A to B", expanded=len(found) < 4):
            st.markdown(bullets(found[:CHANGES_IN_VIEW]))
            if rest := found[CHANGES_IN_VIEW:]:
                st.caption(f"And {len(rest):,} more.")
    if _hospitals(first) == _hospitals(second):
        differences({"A": first, "B": second})


def _rival(workspace: Workspace) -> Saved | None:
    others = {s.id: s for s in workspace.store.scenarios() if s.id != workspace.scenario_id}
    if not others:
        return None
    ids = sorted(others, key=lambda each: others[each].name.casefold())
    wanted = (workspace.draft(RIVAL), workspace.draft(ORIGINAL), *others)
    chosen = next(each for each in wanted if each in others)
    key = f"rival-{hash((workspace.scenario_id, chosen, *(others[each].name for each in ids)))}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Compare the open scenario with", width="content")
        st.selectbox(
            "The other scenario",
            ids,
            ids.index(chosen),
            format_func=lambda each: others[each].name,
            key=key,
            on_change=lambda: workspace.save_draft(RIVAL, st.session_state[key]),
            label_visibility="collapsed",
            width=520,
        )
    return others[chosen]


def _plans(groups: list[JobGroup]) -> list[Solved]:
    """Each scenario's current plan. If one has none, the way to get it is shown instead."""
    plans, unplanned = [], []
    for job_group in groups:
        assert job_group.saved
        scenario, jobs = job_group.store.load(job_group.saved), job_group.jobs()
        name = escape_markdown(scenario.name)
        if any(job.active for job in jobs):
            st.markdown(f"Solving **{name}**")
            watch(job_group, jobs, lambda job: running(job, elapsed(job)))
            return []
        if (solved := plan_to_show(job_group, jobs, scenario)) and solved.matches(scenario):
            plans.append(solved)
            continue
        st.markdown(f"**{name}** has no current plan.")
        short = cannot_serve_all(scenario)
        if jobs and jobs[0].fingerprint == scenario.fingerprint and (failure := jobs[0].failure):
            st.error(escape_markdown(failure.message), icon=":material/error:")
            short |= failure.kind == "InfeasibleError"
        unplanned.append((job_group, usual_options(scenario) | {"allow_shortfall": short}))
    if not unplanned:
        return plans
    label = "Solve both" if len(unplanned) > 1 else "Solve it"
    if st.button(label, type="primary", icon=":material/play_arrow:"):
        for job_group, options in unplanned:
            start(job_group, "solve", options)
        st.rerun()
    return []


def _verdict(first: Solved, second: Solved) -> None:
    if _hospitals(first) != _hospitals(second):
        story = "Their hospitals or priorities differ, so a lower total need not be a better plan."
        show_headline("These scenarios are not like for like", story)
        return
    best = best_of([first, second])
    (winner, loser), worse = ("AB", second) if best is first else ("BA", first)
    ahead = distance(worse, best)
    if ahead == math.inf:
        story = f"That comes before lateness, which leaves out those whom {loser} does not serve."
        show_headline(f"Scenario {winner} serves more priority weight", story)
    elif ahead:
        share = number(100 * ahead / worse.result.objective)
        story = f"That is {share} % less than {loser}."
        if worse.result.status != "optimal":
            story += f" The plan of {loser} is not proven best, so the gap may be smaller."
        show_headline(f"Scenario {winner} has {number(ahead)} h less weighted lateness", story)
    else:
        show_headline("Both do equally well", "They have the same weighted lateness.")


def _hospitals(solved: Solved) -> dict[str, float]:
    return {hospital.name: hospital.weight for hospital in solved.scenario.hospitals}

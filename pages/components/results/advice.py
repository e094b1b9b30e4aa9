"""What would help: moves ranked in the background, each of which opens as a copy."""

from typing import Any

import streamlit as st

from pages.components.results.solved import Solved, keep_plan
from pages.components.results.two_scenarios import ORIGINAL
from pages.components.results.wording import sentences
from pages.components.text import counted, escape_html, escape_markdown, number
from pages.components.watch import job_group, start, watch
from pages.components.workspace import current_workspace
from solver import Scenario
from solver.analysis.remedies import DEFAULT_TIME_LIMIT, NEW_TEAMS
from solver.files.plans import result_from_dict, result_to_dict
from solver.runtime.run import proof_margin
from solver.solve import tidied
from solver.workspace.jobs import Job
from solver.workspace.tasks.advice import moved_scenario

ADVICE = "advice"
Move = dict[str, Any]


def advice(solved: Solved) -> None:
    if reason := _nothing_to_ask(solved):
        st.markdown(reason)
        return
    runs = job_group(ADVICE)
    jobs = [job for job in runs.jobs() if _is_for(job, solved)]
    output = runs.output(jobs[0]) if jobs else None
    watch(runs, jobs, _progress, refreshable=True)
    if jobs and (failure := jobs[0].failure) and jobs[0].state == "failed":
        st.error(f"**The search ended early.** {escape_markdown(failure.message)}")
    if output:
        _moves(solved, output["moves"])
    if jobs and jobs[0].active:
        return
    st.markdown(
        _extent(output)
        if output
        else f"Would {_ideas(solved.scenario)} or new routes help most? Each move is tried on a "
        f"copy, which is solved again. It takes up to {DEFAULT_TIME_LIMIT:.0f} s."
    )
    # A search that was cut short gets longer the next time.
    limit = DEFAULT_TIME_LIMIT
    if output and output["tried"] == output["total"]:
        return
    if output and jobs[0].state == "done":
        limit = min(300, 4 * jobs[0].options["time_limit"])
    label = f"Search again, for up to {limit:.0f} s" if output else "Find what would help"
    if st.button(label, type="secondary" if output else "primary", icon=":material/lightbulb:"):
        runs.clear()
        start(runs, "advice", {"plan": result_to_dict(solved.result), "time_limit": limit})
        st.rerun()


def _ideas(scenario: Scenario) -> str:
    ideas = {
        "a batch earlier or larger": True,
        "more of a scarce item" if len(scenario.items) > 1 else "stock in place": True,
        "a longer shift": scenario.shifts,
        "a site that opens sooner": scenario.closures,
        "an earlier team": True,
        "a team with a scarce skill" if scenario.skills else "one more team": True,
    }
    return ", ".join(idea for idea, applies in ideas.items() if applies)


def _nothing_to_ask(solved: Solved) -> str:
    if any(job.active for job in job_group("plan").jobs()):
        return "Moves are measured against a finished plan. Wait for the solve, or stop it."
    if not solved.matches(current_workspace().scenario):
        return "Moves are measured against a current plan. Solve again first."
    if not solved.result.plan.unserved and solved.result.objective <= proof_margin(0):
        return "Every hospital is served, with no weighted lateness, so there is nothing to gain."
    return ""


def _is_for(job: Job, solved: Solved) -> bool:
    same_plan = job.options["plan"]["objective"] == solved.result.objective
    return same_plan and job.fingerprint == solved.job.fingerprint


def _progress(job: Job) -> str:
    tried, total = job.progress.get("tried"), job.progress.get("total")
    return f"{tried} of {total} tried" if total else "the figure to beat"


def _extent(output: dict[str, Any]) -> str:
    helping, shown = output["helping"], len(output["moves"])
    return sentences(
        f"Tried {output['tried']:,} of {counted(output['total'], 'move')}, and",
        f"{helping:,} {'helps' if helping == 1 else 'help'}." if helping else "none helps.",
        f"These are the best {shown}." if shown < helping else "",
        "Gains do not add up, as two moves may mend the same delay." if shown > 1 else "",
    )


def _moves(solved: Solved, moves: list[Move]) -> None:
    # The bars show weight newly served if any move gains some, as that comes before lateness.
    sizes = [move["weight_gained"] for move in moves]
    sizes = sizes if any(sizes) else [max(0.0, _saved(move)) for move in moves]
    with st.container(gap="xsmall"):
        for place, (move, size) in enumerate(zip(moves, sizes, strict=True), 1):
            with st.container(
                key=f"remedy-{place}", horizontal=True, wrap=False, vertical_alignment="center"
            ):
                st.html(
                    f'<div class="remedy"><span class="quiet">{place}</span>'
                    f"<div><b>{escape_html(move['title'])}</b><br>"
                    f'<span class="quiet">{_effect(move, solved.result.objective)}</span></div>'
                    f'<span class="gain">{_gain(move)}</span>'
                    f'<div class="meter" style="width:{size / (max(sizes) or 1):.0%}"></div></div>'
                )
                # Keyed by the move, so a click is never taken for one that has replaced it.
                if st.button("Open as a copy", key=f"copy-{hash(move['title'])}"):
                    _open_copy(solved, move)


def _saved(move: Move) -> float:
    before, after = move["objective"]
    return before - after


def _gain(move: Move) -> str:
    before, after = move["unserved"]
    if after < before:
        return f"Serves {before - after:,} more"
    if move["weight_gained"]:
        return f"Serves {number(move['weight_gained'])} more priority"
    return f"Saves {'' if move['proven'] else 'about '}{number(_saved(move))} h"


def _effect(move: Move, shown: float) -> str:
    before, after = map(number, move["objective"])
    if move["kind"] in NEW_TEAMS:
        terms = ", both with free routes"
    else:
        terms = "" if before == number(shown) else ", both solved again"
    return sentences(
        "Not served: {:,} → {:,}.".format(*move["unserved"]) if move["unserved"][0] else "",
        f"Weighted lateness: {before} → {after} h{terms}.",
        "Late hospitals: {:,} → {:,}.".format(*move["late"]),
    )


def _open_copy(solved: Solved, move: Move) -> None:
    workspace = current_workspace()
    original, name = workspace.scenario_id, (workspace.scenario or solved.scenario).name
    copy = moved_scenario(solved.scenario, move)
    workspace.open_new(copy.replace(name=f"{move['title']} ({name})"))
    workspace.save_draft(ORIGINAL, original)
    result = tidied(copy, result_from_dict(move["plan"], copy))
    options = {"method": result.method, "optimize_routes": result.routes_chosen}
    keep_plan(options, result_to_dict(result))
    st.session_state.new_plan = True
    st.rerun()

"""Start background jobs from a page, and show how they are getting on."""

import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.components.text import escape_markdown
from pages.components.workspace import current_workspace
from solver.workspace.jobs import Job, JobGroup
from solver.workspace.pool import pool

# Most solves end within this, and then the page goes straight to the answer.
QUICK = 0.4


def job_group(name: str) -> JobGroup:
    """The open scenario's jobs of one purpose."""
    workspace = current_workspace()
    return JobGroup(workspace.store, name, workspace.saved)


def start(group: JobGroup, task: str, *option_sets: dict[str, Any]) -> None:
    """Queue a job for each set of options, unless the group is still busy."""
    if any(job.active for job in group.jobs()):
        return
    with group.store.db.transaction():
        for options in option_sets:
            group.submit(task, options)
        group.store.check_quota()
    pool(group.store.db).wake()
    deadline = time.monotonic() + QUICK
    while time.monotonic() < deadline and any(job.active for job in group.jobs()):
        time.sleep(0.03)


def watch(
    group: JobGroup,
    shown: list[Job],
    describe: Callable[[Job], str],
    *,
    refreshable: bool = False,
) -> None:
    """Show the group's progress with a Stop button, while it has work.

    `shown` is the list of jobs that the page was drawn from: the page is drawn again when one of
    them starts, ends or has its first result. `describe` gives a running job's line, as Markdown.
    If `refreshable`, later results are offered by a button, so charts never move under a reader.
    """
    if not any(job.active for job in shown):
        return

    # Those who wait look less often, as there may be a whole class of them.
    @st.fragment(run_every=0.4 if any(job.state == "running" for job in shown) else 1.0)
    def panel() -> None:
        jobs = group.jobs()
        if _outline(jobs) != _outline(shown):
            st.rerun()
        job = [job for job in jobs if job.active][-1]
        with st.container(
            key="progress", border=True, horizontal=True, vertical_alignment="center"
        ):
            if job.id in pool(group.store.db).unsaved:
                st.error("The server's disk is full. The result will be saved once there is room.")
            elif job.state == "queued" and job.spent:
                st.progress(0.0, "**Paused, so that others get a turn.** It goes on by itself.")
            elif job.state == "queued":
                st.progress(0.0, _waiting(group.position(job)))
            else:
                st.progress(_fraction(job), f"{_stage(job)} · {describe(job)}")
            newer = [each.outputs for each in jobs] != [each.outputs for each in shown]
            if refreshable and job.outputs and st.button("Show the latest", disabled=not newer):
                st.rerun()
            st.button(
                "Stop",
                icon=":material/stop_circle:",
                key=f"stop-{group.name}",
                on_click=group.stop,
                disabled=bool(job.stop),
            )

    panel()


def elapsed(job: Job) -> float:
    return max(0.0, time.time() - job.started) if job.started else 0.0


def _outline(jobs: list[Job]) -> list[tuple[int, str, bool]]:
    return [(job.id, job.state, job.outputs > 0) for job in jobs]


def _waiting(position: int) -> str:
    place = "You are next" if position == 1 else f"You are number {position}"
    return f"**{place} in the queue.** It starts by itself, even if you leave this page."


def _stage(job: Job) -> str:
    stage = "Stopping" if job.stop else job.progress.get("stage", "Starting")
    again = " (started again after a server restart)" if job.attempts > 1 else ""
    return f"**{escape_markdown(stage)}**{again}"


def _fraction(job: Job) -> float:
    limit = job.options.get("time_limit")
    return min(1.0, job.progress.get("fraction", elapsed(job) / limit if limit else 0.0))

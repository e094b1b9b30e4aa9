"""Import an OpenStreetMap extract in the background, and say what came of it."""

import threading
from contextlib import suppress

import streamlit as st

from pages.components.imports.common import EXTRACT_MB, empty, show_warnings, uploader
from pages.components.imports.facility_list import offer_sites
from pages.components.text import counted, escape_markdown, number, shorten
from pages.components.watch import job_group, start, watch
from pages.components.widgets import show_faults
from pages.components.workspace import Workspace, current_workspace
from solver import InputError, ReliefError, Scenario
from solver.model.errors import refusal
from solver.roads.pieces import SUFFIXES, check_extract
from solver.workspace.jobs import Job
from solver.workspace.roads import IMPORT, keep_upload, network_path, router_of

PANEL = "roads"
_WHERE_FROM = (
    "Download your region in advance from [Geofabrik](https://download.geofabrik.de), or cut out "
    "an area at [BBBike](https://extract.bbbike.org). Choose the **.osm.pbf** file, of up to "
    f"{EXTRACT_MB} MB. It is read on this server, and its times replace the network's own."
)
_CREDIT = "Roads: © [OpenStreetMap contributors](https://www.openstreetmap.org/copyright)"


def extract_panel(scenario: Scenario) -> Scenario | None:
    """Returns the scenario without its roads, on the run in which the planner asks for that."""
    jobs = watch_import()
    if any(job.active for job in jobs):
        return None
    for job in jobs:
        if job.state == "stopped":
            st.info("The import was stopped. Nothing was changed.")
        elif job.failure:
            show_faults(refusal(job.failure.message), f"{job.options['name']} was not imported")
    removed = scenario.roads and _current_roads(scenario)
    label = "Another extract" if scenario.roads else "An OpenStreetMap extract of your region"
    upload = uploader(PANEL, label, SUFFIXES)
    st.caption(_WHERE_FROM)
    if upload:
        try:
            _start_import(scenario, upload.name, upload.getbuffer())
        except InputError as error:
            show_faults(error, f"{upload.name} was not imported")
        else:
            empty(PANEL)
            st.rerun()
    return scenario.replace(roads=(), blocks=(), travel_times=()) if removed else None


def watch_import() -> list[Job]:
    """Show the progress of an import, if one is running."""
    group = job_group(IMPORT)
    jobs = group.jobs()
    # One that has ended since the page began is taken up by the next run.
    if any(job.state == "done" for job in jobs):
        st.rerun()
    watch(group, jobs, lambda job: escape_markdown(shorten(job.options["name"], 60)))
    return jobs


def get_roads_ready(workspace: Workspace) -> None:
    """Find the present times in the background, as the next block will need them."""
    scenario = workspace.scenario
    if not (scenario and (router := router_of(workspace.store.db, scenario))):
        return
    from solver.roads.times import road_hours

    def find() -> None:
        with suppress(ReliefError):
            road_hours(scenario, router)

    if st.session_state.get("roads-ready") != (workspace.scenario_id, scenario.roads[0].digest):
        st.session_state["roads-ready"] = workspace.scenario_id, scenario.roads[0].digest
        threading.Thread(target=find, daemon=True).start()


def _start_import(scenario: Scenario, name: str, data: memoryview) -> None:
    from solver.roads.times import check_sites

    check_extract(bytes(data[:2_000]), len(data))
    check_sites(scenario)
    db, group = current_workspace().store.db, job_group(IMPORT)
    upload, digest = keep_upload(db, data)
    paths = {"upload": str(upload), "network": str(network_path(db, digest))}
    group.clear()
    start(group, IMPORT, {"name": name[-200:], "digest": digest, **paths})


def _current_roads(scenario: Scenario) -> bool:
    """Say what the scenario has. True if the planner asks to remove it."""
    from solver.roads.findings import closed_remarks, off_road_remarks

    extract = scenario.roads[0].extract
    name = f"**{escape_markdown(shorten(extract, 80))}**"
    router = router_of(current_workspace().store.db, scenario)
    with st.container(border=True):
        if router:
            st.markdown(
                f"Trips follow the {number(router.network.kilometres, 0)} km of roads in {name}. "
                "To block or slow roads, choose **Roads** above the map."
            )
            show_warnings([*closed_remarks(scenario), *off_road_remarks(scenario, router)])
        else:
            st.markdown(
                f"The travel times came from {name}, and plans use them as they are. "
                "Import it again to draw its roads, to block one, or to time a new site."
            )
        with st.container(horizontal=True, vertical_alignment="center"):
            if router and (facilities := router.network.facilities):
                count = counted(len(facilities), "hospital or clinic", "hospitals and clinics")
                st.button(
                    f"Choose from its {count}",
                    icon=":material/local_hospital:",
                    on_click=offer_sites,
                    args=(extract, facilities),
                )
            removed = st.button("Go back to straight lines", icon=":material/straighten:")
            st.caption(_CREDIT)
    return removed

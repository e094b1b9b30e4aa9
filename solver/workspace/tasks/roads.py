"""Prepare the extract at `options["upload"]`, and keep it at `options["network"]`.

The result is the seconds between the scenario's sites, so that the server need not find them too.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

from solver.files.storage import explained, replace_file
from solver.model.scenario import Scenario
from solver.roads.prepare import prepare
from solver.roads.progress import StoppedError, part_of
from solver.roads.router import Router
from solver.roads.times import check_region, check_sites
from solver.workspace.tasks import Monitor


def run(scenario: Scenario, options: dict[str, Any], monitor: Monitor) -> Any:
    def report(stage: str, share: float) -> None:
        if monitor.should_stop():
            raise StoppedError("The import was stopped.")
        monitor.report(stage, fraction=share)

    upload, target = Path(options["upload"]), Path(options["network"])
    try:
        check_sites(scenario)
        router = Router(prepare(upload, part_of(report, 0, 0.85)))
        check_region(scenario, router)
        positions = [site.position for site in scenario.sites.values()]
        seconds = router.seconds(positions, scenario.blocks, part_of(report, 0.85, 1))
        report("Saving the roads", 1)
        # The extract has served, and lends its name to a draft that no other import can have.
        with explained("save", "the roads"):
            with upload.open("wb") as file:
                router.network.save(file)
            replace_file(upload, target)
    finally:
        with suppress(OSError):  # Windows cannot delete an open file. It is tidied up later.
            upload.unlink()
    blocks = scenario.to_dict().get("blocks", [])
    return {"positions": positions, "blocks": blocks, "seconds": seconds.tolist()}

"""Results that do not depend on time, in a form that can be stored and compared.

fixtures/released/results.jsonl holds what the first release gave. Only the public API and the
command are used here, so the same functions run on that release and on today's code.
"""

import json
from contextlib import suppress

import solver
from solver.analysis.stress import Uncertainty, stress_test
from solver.cli import main


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(rounded, value))
    return round(value, 6) if isinstance(value, float) else value


def solved(scenario, method, **options):
    try:
        result = solver.solve(scenario, method, time_limit=120, **options)
    except solver.ReliefError as error:
        return {"score": type(error).__name__, "plan": None}
    plan = result.plan
    lost = sum(scenario.sites[name].weight for name in plan.unserved)
    visits = [(v.team, v.hospital, v.arrival, v.start, v.finish) for v in plan.visits]
    shipments = [(s.batch, s.hospital, s.quantity, s.departure) for s in plan.shipments]
    return rounded({"score": (lost, plan.objective, result.status), "plan": (visits, shipments)})


def explained(scenario, plan):
    found = solver.explain(scenario, plan)
    return rounded(
        [
            (
                (d.visit.hospital, d.supply_hours, d.soonest_finish, d.stops_before),
                [(c.kind, c.hospital, c.batch) for c in (d.cause, *d.ties)],
            )
            for d in found.delays
        ]
    )


def stressed(scenario, plan):
    tests = (
        stress_test(scenario, plan, Uncertainty(), ship_early=early, replays=50, seed=1)
        for early in (False, True)
    )
    return rounded([test.finish.mean(axis=1).tolist() for test in tests])


def replanned(folder, scenario, plan, inject):
    """The outcome of `relief replan`, from the dictionaries of its three files."""
    paths = [folder / f"{name}.json" for name in ("scenario", "plan", "news", "out", "amended")]
    for path, content in zip(paths, (scenario, plan, [inject]), strict=False):
        path.write_text(json.dumps(content), encoding="utf-8")
    *given, out, amended = map(str, paths)
    paths[3].unlink(missing_ok=True)
    with suppress(SystemExit):
        main(["replan", *given, "--out", out, "--scenario-out", amended, "--time-limit", "30"])
    after, world = (json.loads(path.read_bytes()) for path in paths[3:])
    lost = sum(h["weight"] for h in world["hospitals"] if h["name"] in after.get("unserved", ()))
    visits = [(v["team"], v["hospital"], v["start"]) for v in after["visits"]]
    (entry,) = after["injects"]
    outcome = {"score": (lost, after["objective"]), "proved": after["status"] == "optimal"}
    return rounded(outcome | {"notices": entry["notices"], "plan": (visits, entry["changes"])})

"""Our problem as a CP-SAT model. It reads a case from standard input and prints what it found.

peer.py runs this file in another Python, so it imports nothing of ours. Times are whole steps.
"""

import json
import os
import sys
from collections.abc import Iterator
from itertools import pairwise, permutations, product
from typing import Any

from ortools.sat.python import cp_model


class Model:
    def __init__(self, case: dict[str, Any]) -> None:
        self.case, self.model = case, cp_model.CpModel()
        self.hospitals = range(len(case["service"]))
        longest = [max(row[h] for row in case["travel"]) for h in self.hospitals]
        supplied = max(max(batch["reach"]) for dc in case["dcs"] for batch in dc)
        self.horizon = max(supplied, *case["release"]) + sum(case["service"]) + sum(longest)
        self.start = [self.model.new_int_var(0, self.horizon, "") for _ in self.hospitals]
        self.supplies()
        if case["routes"]:
            self.given_routes()
        else:
            self.free_routes()
        self.lateness()

    def lateness(self) -> None:
        costs = []
        for start, service, due, weight in zip(
            self.start, self.case["service"], self.case["due"], self.case["weight"], strict=True
        ):
            late = self.model.new_int_var(0, self.horizon + service, "")
            self.model.add_max_equality(late, [0, start + service - due])
            costs.append(weight * late)
        self.model.minimize(sum(costs))

    def supplies(self) -> None:
        """Hall's condition on ordered literals for "starts by then". It needs no shipments."""
        model, cuts, waits = self.model, list(self.cuts()), []
        for hospital, start in enumerate(self.start):
            times = sorted({escapes[hospital] for _, escapes in cuts})
            waited = {time: model.new_bool_var("") for time in times}
            for time, literal in waited.items():
                model.add(start >= time).only_enforce_if(literal)
                model.add(start < time).only_enforce_if(~literal)
            for sooner, later in pairwise(times):
                model.add_implication(waited[later], waited[sooner])
            model.add(start >= sum((b - a) * waited[b] for a, b in pairwise([0, *times])))
            waits.append(waited)
        for capacity, escapes in cuts:
            early = zip(self.case["demand"], waits, escapes, strict=True)
            model.add(sum(units * (1 - waited[time]) for units, waited, time in early) <= capacity)

    def cuts(self) -> Iterator[tuple[int, list[int]]]:
        """The units in a prefix at each DC, and when the next batch can reach each hospital."""
        dcs, never = self.case["dcs"], [self.horizon + 1] * len(self.hospitals)
        for sizes in product(*(range(len(dc) + 1) for dc in dcs)):
            parts = [(dc[:size], dc[size:]) for dc, size in zip(dcs, sizes, strict=True)]
            capacity = sum(batch["quantity"] for inside, _ in parts for batch in inside)
            if capacity < sum(self.case["demand"]):
                nexts = [outside[0]["reach"] for _, outside in parts if outside]
                escapes = list(map(min, never, never, *nexts))
                lasts = [inside[-1]["reach"] for inside, _ in parts if inside]
                # A last batch that is in time for nobody makes a weaker cut than the one without.
                if all(any(map(int.__lt__, reach, escapes)) for reach in lasts):
                    yield capacity, escapes

    def arrival(self, origin: int, hospital: int) -> Any:
        """Origins are the hospitals, then the bases."""
        case, team = self.case, origin - len(self.hospitals)
        free = self.start[origin] + case["service"][origin] if team < 0 else case["release"][team]
        return free + case["travel"][origin][hospital]

    def given_routes(self) -> None:
        for base, route in enumerate(self.case["routes"], len(self.hospitals)):
            for origin, hospital in pairwise([base, *route]):
                self.model.add(self.start[hospital] >= self.arrival(origin, hospital))

    def free_routes(self) -> None:
        """One circuit through every base and hospital, and a limit on the teams at work."""
        model, case, arcs = self.model, self.case, []
        for origin, end in permutations(range(len(case["travel"])), 2):
            arcs.append((origin, end, taken := model.new_bool_var("")))
            if end in self.hospitals:
                model.add(self.start[end] >= self.arrival(origin, end)).only_enforce_if(taken)
        model.add_circuit(arcs)
        busy = []
        for h, start in enumerate(self.start):
            trip = min(row[h] for origin, row in enumerate(case["travel"]) if origin != h)
            model.add(start >= min(case["release"]) + trip)
            busy.append(
                model.new_fixed_size_interval_var(start - trip, trip + case["service"][h], "")
            )
        model.add_cumulative(busy, [1] * len(busy), len(case["release"]))


def main() -> None:
    case, solver = json.load(sys.stdin), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = case["seconds"]
    solver.parameters.num_workers = case["workers"] or os.cpu_count()
    status = solver.solve(Model(case).model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN):
        sys.exit(f"CP-SAT says {solver.status_name(status)}.")
    found = {
        "objective": None if status == cp_model.UNKNOWN else solver.objective_value,
        "bound": solver.best_objective_bound,
        "proved": status == cp_model.OPTIMAL,
        "seconds": solver.wall_time,
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main()

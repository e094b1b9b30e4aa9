"""What would help: moves ranked by what they gain when the scenario is solved again."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from solver.analysis.moves import Kind, Move, moves_on_same_routes
from solver.analysis.new_teams import extra_team, skilled_team
from solver.model.adopt import adopt_routes
from solver.model.errors import InputError
from solver.model.plan import Plan, Result
from solver.model.ranking import rank
from solver.model.scenario import Scenario
from solver.model.scenario_checks import MAX_ROWS
from solver.rules.evaluate import decisions_in, evaluate
from solver.rules.network import Network
from solver.runtime.run import Budget, proof_margin
from solver.solve import solve

DEFAULT_TIME_LIMIT = 12.0
# Without a proof of the baseline, a gain below this share of it may be the search's luck.
NOISE = 0.01
# Fewer moves are tried rather than give one less time than this.
LEAST_SECONDS = 0.4

NEW_TEAMS = ("extra_team", "skilled_team")
REROUTE = Move("reroute", None, "Let the solver choose the routes", lambda scenario: scenario)


@dataclass(frozen=True)
class Remedy:
    """A move, the edited `scenario` with the routes of `result`, and the `baseline` that it beats.

    The baseline keeps the plan's routes, as the move does. Only for a new team, which needs new
    routes, has the baseline free routes too. `weight_gained` is priority weight newly served.
    Only lateness is compared, so neither plan has had its trucks' trips shortened.
    """

    kind: Kind
    target: str | None
    title: str
    scenario: Scenario
    result: Result
    baseline: Result
    weight_gained: float

    @property
    def gain(self) -> float:
        """Weighted hours of lateness saved. Serving more hospitals can make it negative."""
        return self.baseline.objective - self.result.objective

    @property
    def proven(self) -> bool:
        """Whether both plans are proven best, so that the gain is exact."""
        return self.result.status == self.baseline.status == "optimal"


@dataclass(frozen=True)
class Advice:
    """The moves that help, best first, out of `tried`. There were `total` to try."""

    remedies: tuple[Remedy, ...] = ()
    tried: int = 0
    total: int = 0


@dataclass
class _Baseline:
    """The unchanged scenario, solved on the same terms as the moves, and more than once."""

    scenario: Scenario
    results: list[Result] = field(default_factory=list)

    @property
    def best(self) -> Result:
        return min(self.results, key=lambda result: rank(self.scenario, result.plan))

    @property
    def proved(self) -> bool:
        return any(result.status == "optimal" for result in self.results)

    @property
    def noise(self) -> float:
        """What solving again gains or loses with no change at all."""
        objectives = [result.objective for result in self.results]
        luck = max(max(objectives) - min(objectives), NOISE * min(objectives))
        return proof_margin(min(objectives)) + (0.0 if self.proved else luck)


def what_would_help(
    scenario: Scenario,
    plan: Plan,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    on_progress: Callable[[Advice], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Advice:
    """Try moves on copies of `scenario`, to beat its valid `plan`, for `time_limit` seconds in all.

    `seed` goes to each solve. `on_progress` gets the ranking so far after each move. Once
    `should_stop` returns true, that ranking is returned.
    """
    if not (plan.unserved or plan.objective > proof_margin(0)):
        return Advice()
    budget = Budget(time.monotonic() + time_limit, seed, None, should_stop or (lambda: False))
    current = adopt_routes(scenario, plan)
    moves = moves_on_same_routes(current, plan)
    can_reroute = not all(team.locked for team in current.teams if team.route) or current.unrouted
    skilled = [move] if can_reroute and (move := skilled_team(current, plan)) else []
    total = len(moves) + 2 * bool(can_reroute) + len(skilled)
    # With free routes: a baseline, its control, and each new team.
    free_solves = 3 + len(skilled)
    kept, freed = _Baseline(current), _Baseline(current)
    trials: list[tuple[Move, Scenario, Result, _Baseline]] = []
    tried = 0

    def again(case: Scenario, start: Plan, seconds: float, free: bool, turn: int = 0) -> Result:
        return solve(
            case,
            time_limit=max(1e-3, min(seconds, budget.remaining)),
            seed=seed + turn,
            optimize_routes=free,
            allow_shortfall=bool(plan.unserved),
            start=start,
            tidy=False,
            should_stop=budget.should_stop,
        )

    def control(baseline: _Baseline, seconds: float) -> None:
        if not baseline.proved:
            start, turn = baseline.best.plan, len(baseline.results)
            baseline.results.append(again(current, start, seconds, baseline is freed, turn))

    def advice() -> Advice:
        remedies = filter(None, (_remedy(*trial) for trial in trials))
        ranked = sorted(
            remedies, key=lambda remedy: (-remedy.weight_gained, -round(remedy.gain, 9))
        )
        # Of the lots for one DC, only the best is listed. In a tie, that is the one tried first.
        best: dict[object, Remedy] = {}
        for remedy in ranked:
            best.setdefault(remedy.target if remedy.kind == "preposition" else id(remedy), remedy)
        return Advice(tuple(best.values()), tried, total)

    def record(move: Move, edited: Scenario, result: Result, baseline: _Baseline) -> None:
        nonlocal tried
        edited = adopt_routes(edited, result.plan).replace(name=f"{scenario.name}: {move.title}")
        trials.append((move, edited, result, baseline))
        tried += 1
        if on_progress:
            on_progress(advice())

    kept.results.append(again(current, plan, 0.1 * time_limit, False))
    first_part = budget.within(
        budget.remaining - 0.15 * time_limit * free_solves * bool(can_reroute)
    )
    seconds = max(LEAST_SECONDS, first_part.remaining / (len(moves) + 2))
    control(kept, seconds)
    start = kept.best.plan
    for move in moves:
        if budget.spent() or (tried and first_part.remaining < seconds * (2 - kept.proved)):
            break
        try:
            edited = move.apply(current)
        except InputError:  # The scenario is at a size limit.
            continue
        # Under other shifts, the same decisions give other times.
        retimed = move.kind == "longer_shift" and evaluate(*decisions_in(Network.of(edited), start))
        record(move, edited, again(edited, retimed or start, seconds, False), kept)
    control(kept, seconds)

    if can_reroute and not budget.spent():
        seconds = min(budget.remaining / free_solves, 0.25 * time_limit)
        freed.results.append(again(current, kept.best.plan, seconds, True))
        # The new team and the control both go on from the same routes, for the same time.
        start = freed.best.plan
        control(freed, seconds)
        record(REROUTE, current, freed.best, kept)
        for move in (*skilled, extra_team(current, plan if skilled else start)):
            if not budget.spent() and len(current.teams) < MAX_ROWS["teams"]:
                edited = move.apply(current)
                record(move, edited, again(edited, start, seconds, True), freed)
    return advice()


def _remedy(move: Move, edited: Scenario, result: Result, baseline: _Baseline) -> Remedy | None:
    before, after = rank(edited, baseline.best.plan), rank(edited, result.plan)
    if after >= before._replace(objective=before.objective - baseline.noise):
        return None
    if move.kind in NEW_TEAMS and not edited.teams[-1].route:
        return None
    weight = before.unserved_weight - after.unserved_weight
    return Remedy(move.kind, move.target, move.title, edited, result, baseline.best, weight)

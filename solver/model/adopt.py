"""Make a plan's routes the scenario's own."""

from solver.model.plan import Plan
from solver.model.scenario import Scenario


def adopt_routes(scenario: Scenario, plan: Plan) -> Scenario:
    """A copy of `scenario` whose teams have the routes of `plan`.

    An unserved hospital keeps its team, after the stop that it followed, so that locks hold and
    it has a place once there is supply for it.
    """
    routes, unserved, teams = plan.routes, set(plan.unserved), []
    for team in scenario.teams:
        route, place = list(routes.get(team.name, ())), 0
        for name in team.route:
            if name in unserved:
                route.insert(place, name)
            if name in route:
                place = route.index(name) + 1
        teams.append(team.replace(route=route))
    return scenario.replace(teams=teams)

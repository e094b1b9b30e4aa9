"""A plan at one moment as a pydeck map: routes, shipments, hospitals, DCs and teams."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pydeck as pdk

from pages.components.colours import Theme, ink_on, rgb, team_colours
from pages.components.maps.basemap import Basemap
from pages.components.maps.site_labels import FLAG_HEIGHT, PIXELS, place_labels
from pages.components.text import clock, escape_deck, units
from solver import Plan, Scenario
from solver.analysis.plan_state import hospital_status, overdue, shipment_share, team_at
from solver.analysis.stock import stock_at

Row = dict[str, Any]
Point = list[float]
# With more hospitals, all routes at once hide everything, and so only the sites are drawn.
MOST_WITH_ROUTES = 200


def plan_deck(
    scenario: Scenario,
    plan: Plan,
    hour: float,
    basemap: Basemap,
    theme: Theme,
    team: str | None = None,
) -> pdk.Deck:
    """With a `team`, only its hospitals, route and shipments are drawn."""
    stock = stock_at(scenario, plan, hour)
    if team is not None:
        stops = set(plan.routes.get(team, ()))
        visits = tuple(visit for visit in plan.visits if visit.hospital in stops)
        plan = Plan(visits, tuple(s for s in plan.shipments if s.hospital in stops))
    spots = {name: basemap.place(site.position) for name, site in scenario.sites.items()}
    # Where there is no room for every name, DCs come first, then whoever is worst off.
    by_lateness = sorted(plan.visits, key=lambda visit: -visit.tardiness)
    wanted = [*(dc.name for dc in scenario.dcs), *plan.unserved, *(v.hospital for v in by_lateness)]
    scene = _Scene(scenario, plan, hour, theme, spots, team_colours(scenario))
    teams = scene.teams(team)
    drawn = {name: spots[name] for name in wanted}
    labels, basemap = place_labels(
        basemap, drawn or spots, wanted, [row["at"] for row in teams[0].data]
    )
    names = _text(
        "names",
        [label | {"text": escape_deck(label["text"])} for label in labels],
        get_color=rgb(theme.text),
        get_pixel_offset="offset",
        get_text_anchor="anchor",
        background=True,
        get_background_color=[*rgb(theme.background), 170],
        pickable=False,
    )
    lines = [] if is_crowded(plan) else [*scene.shipments(), scene.routes(), scene.bases()]
    layers = [*lines, names, *scene.hospitals(), scene.dcs(stock)]
    return basemap.deck([*layers, *teams], tooltip={"text": "{tip}"})


def is_crowded(plan: Plan) -> bool:
    return len(plan.visits) > MOST_WITH_ROUTES and len(plan.routes) > 1


@dataclass
class _Scene:
    scenario: Scenario
    plan: Plan
    hour: float
    theme: Theme
    spots: Mapping[str, Point]
    colours: Mapping[str, str]

    def routes(self) -> pdk.Layer:
        """Faint where the team has yet to go, and strong where it has been."""
        rows, last = [], {team: team for team in self.colours}
        for visit in self.plan.visits:
            origin, last[visit.team] = last[visit.team], visit.hospital
            colour, leg = rgb(self.colours[visit.team]), visit.arrival - visit.departure
            share = min(1.0, max(0.0, (self.hour - visit.departure) / (leg or 1e-9)))
            now = self._between(origin, visit.hospital, share)
            tip = _tip(visit.team, f"{origin} to {visit.hospital}")
            for ends, alpha, width, there in (
                ([now, self.spots[visit.hospital]], 90, 1.2, share < 1),
                ([self.spots[origin], now], 220, 2.2, share > 0),
            ):
                if there:
                    rows.append({"path": ends, "colour": [*colour, alpha], "width": width, **tip})
        return _paths("routes", rows)

    def bases(self) -> pdk.Layer:
        rows = [
            {
                "at": self.spots[team],
                "text": "■",
                "ink": rgb(self.colours[team]),
                **_tip(f"Base of {team}"),
            }
            for team in self.plan.routes
        ]
        return _text("bases", rows, get_color="ink")

    def shipments(self) -> list[pdk.Layer]:
        lines, lorries, start = [], [], self.scenario.settings.start
        for s in self.plan.shipments:
            if (share := shipment_share(s, self.hour)) is None:
                continue
            moving = share < 1
            tip = _tip(
                f"{units(s.quantity)} from {s.batch}",
                f"{s.dc} to {s.hospital}",
                f"{'Arrives' if moving else 'Arrived'} {clock(s.arrival, start)}",
            )
            colour = [*rgb(self.theme.text), 170 if moving else 40]
            path = [self.spots[s.dc], self.spots[s.hospital]]
            lines.append({"path": path, "colour": colour, "width": 1, **tip})
            if moving:
                lorries.append({"at": self._between(s.dc, s.hospital, share), "text": "◆", **tip})
        marks = _text("lorries", lorries, get_color=rgb(self.theme.text), get_size=16)
        return [_paths("shipments", lines), marks]

    def hospitals(self) -> list[pdk.Layer]:
        theme, small, crowded = self.theme, len(self.plan.visits) > 50, is_crowded(self.plan)
        rows, flags = [], []
        for visit in self.plan.visits:
            colour = self.colours[visit.team]
            fill = colour if self.hour >= visit.finish else theme.background
            late = overdue(visit, self.hour) > 0
            due = f"Due {clock(visit.due, self.scenario.settings.start)}"
            rows.append(
                {
                    "at": self.spots[visit.hospital],
                    "fill": rgb(fill),
                    "line": rgb(theme.late if late else colour),
                    "radius": (7.5 if late else 5) - 1.5 * small,
                    **_tip(visit.hospital, hospital_status(visit, self.hour), due),
                }
            )
            if crowded:
                look = rgb(theme.late if late else theme.muted)
                solid = look if self.hour >= visit.finish else rgb(theme.background)
                rows[-1] |= {"line": look, "fill": solid, "radius": 3.5 if late else 1.8}
            elif late:
                flags.append({"at": rows[-1]["at"], "text": "!", "ink": rgb(ink_on(fill))})
        for name in self.plan.unserved:
            marks = {"fill": rgb(theme.background), "line": rgb(theme.late), "radius": 7.5}
            rows.append({"at": self.spots[name], **marks, **_tip(name, "Not served")})
            flags.append({"at": self.spots[name], "text": "×", "ink": rgb(theme.late)})
        signs = _text("flags", flags, get_color="ink", font_weight=700, pickable=False)
        return [_dots("hospitals", rows), signs]

    def dcs(self, stock: Mapping[str, float]) -> pdk.Layer:
        rows = [
            {"at": self.spots[dc], "text": "DC", **_tip(dc, f"{units(level)} in stock")}
            for dc, level in stock.items()
        ]
        return _badges("dcs", rows, rgb(self.theme.background), rgb(self.theme.text), get_size=10)

    def teams(self, only: str | None) -> list[pdk.Layer]:
        """A numbered flag above each team's place, so that it hides no hospital."""
        rows = []
        for number, team in enumerate(self.scenario.teams, 1):
            if only not in (None, team.name):
                continue
            where, colour = team_at(team, self.plan, self.hour), self.colours[team.name]
            rows.append(
                {
                    "at": self._between(where.origin, where.destination, where.share),
                    "text": str(number),
                    "ink": rgb(ink_on(colour)),
                    "fill": rgb(colour),
                    **_tip(team.name, where.doing),
                }
            )
        tips = [row | {"text": "▼"} for row in rows]
        return [
            _text("team-tips", tips, get_color="fill", get_pixel_offset=[0, -8]),
            _badges("teams", rows, "ink", "fill", get_pixel_offset=[0, -FLAG_HEIGHT]),
        ]

    def _between(self, origin: str, destination: str, share: float) -> Point:
        ends = zip(self.spots[origin], self.spots[destination], strict=True)
        return [a + (b - a) * share for a, b in ends]


def _tip(*lines: str) -> Row:
    return {"tip": escape_deck("\n".join(lines))}


def _paths(name: str, rows: list[Row]) -> pdk.Layer:
    return pdk.Layer(
        "PathLayer",
        rows,
        id=name,
        get_path="path",
        get_color="colour",
        get_width="width",
        width_units=pdk.types.String("pixels"),
        pickable=True,
    )


def _dots(name: str, rows: list[Row]) -> pdk.Layer:
    return pdk.Layer(
        "ScatterplotLayer",
        rows,
        id=name,
        get_position="at",
        get_fill_color="fill",
        get_line_color="line",
        get_radius="radius",
        get_line_width=1.6,
        radius_units=pdk.types.String("pixels"),
        line_width_units=pdk.types.String("pixels"),
        stroked=True,
        pickable=True,
    )


def _badges(name: str, rows: list[Row], ink: Any, fill: Any, **more: Any) -> pdk.Layer:
    return _text(
        name,
        rows,
        get_color=ink,
        background=True,
        get_background_color=fill,
        background_padding=[4, 2],
        font_weight=700,
        **more,
    )


def _text(name: str, rows: list[Row], **more: Any) -> pdk.Layer:
    options = {
        "get_position": "at",
        "get_text": "text",
        "get_size": PIXELS,
        "character_set": pdk.types.String("auto"),
        "font_family": pdk.types.String("sans-serif"),
        "font_settings": {"fontSize": 2 * PIXELS},
        "pickable": True,
    }
    return pdk.Layer("TextLayer", rows, id=name, **options | more)

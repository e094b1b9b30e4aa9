// The words around the plan map: the time, what each team and DC is doing, and the key.

import { el } from "../../editor/js/dom.js";
import { stopEntry, storyOf, teamStyle, worstFirst } from "../../js/story.js";
import { timeText } from "../../js/times.js";
import { isCrowded, phaseAt, stockWords } from "./plan_layer.js";

const SLIDER_STEPS = 250;
const MOST_LISTED = 12;

export function mapTools(view) {
  const { data, hour, playing } = view;
  const time = timeText(hour, data.clock);
  const onclick = () => (playing ? view.seek(view.hour) : view.play());
  return [
    el("button.plain.primary.play", { onclick }, playing ? "Pause" : "Play"),
    el("input", {
      type: "range",
      max: SLIDER_STEPS,
      value: Math.round((SLIDER_STEPS * hour) / (data.end || 1)),
      "aria-label": "Time",
      "aria-valuetext": time,
      oninput: ({ target }) => view.seek((data.end * target.value) / SLIDER_STEPS),
    }),
    el("b.time", {}, time),
  ];
}

export function mapPanel(view) {
  const { data, hour, selected } = view;
  const states = new Map(data.states);
  const lines = (name, state) =>
    el("div", {}, el("b", {}, name), el(".quiet", {}, states.get(name) ?? state));
  const teams = data.teams.map((team) =>
    el(
      "button.entry",
      {
        title: "Show only this team, or all again",
        "aria-pressed": team.name === view.team,
        onclick: () => view.follow(team.name),
      },
      el("span.number", { style: teamStyle(team) }, team.number),
      lines(team.name, phaseAt(team, hour).doing),
    ),
  );
  const dcs = data.dcs.map((dc) =>
    el(".entry", {}, el("span.number", {}, "DC"), lines(dc.name, stockWords(dc, hour))),
  );
  const worst = worstFirst(view.stops).filter((stop) => stop.late || !stop.team);
  const trouble =
    worst.length > 0 &&
    el(
      "section",
      { key: "worst" },
      el(
        "div",
        {},
        el("h4", {}, "Worst off"),
        worst.slice(0, MOST_LISTED).map((stop) => stopEntry(view, stop)),
      ),
    );
  const situation = el("section.situation", { key: "situation" }, el("div", {}, teams, dcs));
  return [
    selected && storyOf(selected, () => view.select(null)),
    // At a fixed hour, who is in trouble matters most. In a film, who is where.
    data.at === null ? [situation, trouble] : [trouble, situation],
  ];
}

export function mapKey(view) {
  const crowded = isCrowded(view);
  const entries = [
    ["●", "Served", true],
    ["○", "Still to serve", true],
    [el("i.ring", {}, crowded ? "" : "!"), crowded ? "Late (larger)" : "Late", true],
    [el("i.ring", {}, "×"), "Not served", view.data.unserved.length && !crowded],
    ["■", "Base", !crowded],
    ["━", "Route", !crowded],
    ["─", "Shipment", !crowded],
    ["◆", "On the road", !crowded],
    ["", "Choose a team to see its route", crowded],
  ];
  return entries
    .filter((entry) => entry[2])
    .map(([sign, words]) => el("span", {}, sign, " ", words));
}

// A hospital in words: its line in a list, its story, and its tooltip.

import { el, iconButton, patch } from "../editor/js/dom.js";

// By name. A stop that is served has its team.
export function stopsOf({ teams, unserved }) {
  const served = teams.flatMap((team) => team.stops.map((stop) => ({ ...stop, team })));
  return new Map([...unserved, ...served].map((stop) => [stop.name, stop]));
}

export function teamStyle(team) {
  return `--team:${team.colour};--on-team:${team.ink};`;
}

export function worstFirst(stops) {
  const lateness = (stop) => (stop.team ? stop.late : Number.MAX_VALUE);
  return [...stops.values()].sort((a, b) => lateness(b) - lateness(a) || a.start - b.start);
}

export function stopEntry(view, stop, ...lines) {
  const { name, team, late } = stop;
  const onclick = () => {
    view.select(name);
    view.reveal?.(name);
  };
  const hit = view.data.highlight.includes(name) ? ".hit" : "";
  return el(
    `button.entry${hit}`,
    { onclick, "aria-pressed": name === view.selection.name },
    el("span.number", { style: team ? teamStyle(team) : "" }, team?.number ?? "×"),
    el("div", {}, el("span.name", {}, name), lines),
    el(late || !team ? "span.loss" : "span.quiet", {}, stop.outcome),
  );
}

export function storyOf(story, onClose, ...actions) {
  const well = story.outcome === "On time";
  return el(
    "section.story",
    { key: story.name },
    el("header", {}, el("h3", {}, story.name), iconButton("close", "Close", onClose)),
    el(`p.outcome${well ? "" : ".loss"}`, {}, story.why || story.outcome),
    story.details.length > 0 &&
      el(
        "details",
        {},
        el("summary", {}, "More on why"),
        story.details.map((line) => el("p", {}, line)),
      ),
    actions,
    el(
      "dl",
      {},
      story.facts.map(([name, value]) => [el("dt", {}, name), el("dd", {}, value)]),
      story.supplies.map((line, n) => [el("dt", {}, n ? "" : "Supplies"), el("dd", {}, line)]),
    ),
  );
}

export function storyLines(story) {
  return [story.outcome, ...story.facts.map(([name, value]) => `${name}: ${value}`)];
}

// Beside the pointer and inside the tip's parent. With no title, it is hidden.
export function showTip(tip, event, title, lines = []) {
  patch(tip, title ? [el("b", {}, title), lines.map((line) => el("div", {}, line))] : []);
  if (!title) return;
  const box = tip.parentElement.getBoundingClientRect();
  const [x, y] = [event.clientX - box.left, event.clientY - box.top];
  const left = x + 16 + tip.offsetWidth > box.width ? x - 16 - tip.offsetWidth : x + 16;
  const top = Math.min(y + 18, box.height - tip.offsetHeight - 4);
  tip.style.cssText = `left:${Math.max(0, left)}px;top:${Math.max(0, top)}px`;
}

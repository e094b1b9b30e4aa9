// The plan as a list: the unserved first, then the late, then the rest in order of time.

import { el } from "../../editor/js/dom.js";
import { timeText } from "../../js/times.js";
import { teamStyle } from "./chart.js";

export function worstFirst(stops) {
  const lateness = (stop) => (stop.team ? stop.late : Number.MAX_VALUE);
  return [...stops.values()].sort((a, b) => lateness(b) - lateness(a) || a.start - b.start);
}

export function stopEntry(board, stop, ...lines) {
  const { name, team, late } = stop;
  const onclick = () => {
    board.select(name);
    board.reveal(name);
  };
  const hit = board.data.highlight.includes(name) ? ".hit" : "";
  return el(
    `button.entry${hit}`,
    { onclick, "aria-pressed": name === board.selection.name },
    el("span.number", { style: team ? teamStyle(team) : "" }, team?.number ?? "×"),
    el("div", {}, el("span.name", {}, name), lines),
    el(late || !team ? "span.loss" : "span.quiet", {}, stop.outcome),
  );
}

export function listOf(board) {
  const line = ({ team, start, started, pinned }) => {
    const when = `${started ? "started" : "starts"} ${timeText(start, board.data.clock)}`;
    return el(".quiet", {}, `${team.name}, ${when}${pinned ? ", pinned" : ""}`);
  };
  return el(
    ".list",
    { key: "list" },
    worstFirst(board.stops).map((stop) => stopEntry(board, stop, stop.team && line(stop))),
  );
}

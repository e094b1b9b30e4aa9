// The chart: a time axis, the batches, and a row for each team or each stop.

import { el, icon } from "../../editor/js/dom.js";
import { teamStyle } from "../../js/story.js";
import { ticksOf, timeText } from "../../js/times.js";
import { placeWords, textWidth } from "./layout.js";

const TICK_GAP = 78;

// The day at the left edge, whose own tick may have been scrolled out of sight.
export function dayInView({ layout, data, parts }) {
  const hour = Math.max(0, layout.hourAt(parts.chart.scrollLeft));
  return data.clock ? timeText(hour, data.clock).slice(0, -6) : "";
}

export function chartOf(board) {
  const { layout, data } = board;
  const scene = new Scene(board);
  const ticks = ticksOf(layout.hourAt(layout.width - 30), TICK_GAP / layout.scale, data.clock);
  const style = `width:${layout.headWidth + layout.width}px;--head:${layout.headWidth}px`;
  return el(
    ".canvas",
    { key: "chart", style },
    el(
      ".behind",
      {},
      ticks.map(({ hour }) => el(".rule", { style: `left:${layout.x(hour)}px` })),
    ),
    scene.axis(ticks),
    layout.batchHeight > 0 && scene.batches(),
    layout.rows.map((row) => scene.row(row)),
    data.now > 0 && el(".past", { style: `width:${layout.x(data.now)}px` }),
  );
}

class Scene {
  constructor(board) {
    const { layout, data, parts } = board;
    Object.assign(this, { board, layout, data });
    this.sent = board.pending.flatMap(({ move }) => move ?? []);
    const held = board.stops.get(board.carried?.name) ?? board.selected;
    this.slots = layout.slotsFor(held);
    const { scrollLeft, scrollTop, clientWidth } = parts.chart;
    const near = (from, to, at, size) =>
      !layout.partial || (to > at - size && from < at + 2 * size);
    this.across = (from, to) => near(from, to, scrollLeft, clientWidth);
    this.down = (row) => near(row.top, row.top + row.height, scrollTop, innerHeight);
  }

  span(kind, from, to, properties = {}) {
    const { layout } = this;
    const width = (Math.min(to, layout.hourAt(layout.width)) - from) * layout.scale;
    return el(kind, { style: `left:${layout.x(from)}px;width:${width}px`, ...properties });
  }

  axis(ticks) {
    const { layout, data } = this;
    const now = data.now > 0 && layout.x(data.now);
    return el(
      ".row.axis",
      { style: `height:${layout.axisHeight}px` },
      el(".head.day", {}, dayInView(this.board)),
      el(
        ".track",
        {},
        ticks.map(({ hour, time, day }) =>
          el(".tick", { style: `left:${layout.x(hour)}px` }, el("b", {}, day), time),
        ),
        now && el(".now", { style: `left:${now}px`, title: data.now_text }, "Now"),
      ),
    );
  }

  // Those that feed the selected hospital are named. Close ones share a mark.
  batches() {
    const { layout, data, board } = this;
    const groups = [];
    const marks = [];
    for (const batch of data.batches.toSorted((a, b) => a.at - b.at)) {
      const left = layout.x(batch.at);
      const properties = { style: `left:${left}px`, about: [batch.name, batch.facts] };
      const last = groups.at(-1);
      if (left > layout.width - 6) break;
      if (!board.selected?.batches.includes(batch.name)) {
        marks.push(el(".batch", properties, el("i")));
      } else if (last && left < last.left + textWidth(last.names, layout.font) + 22) {
        last.names += `, ${batch.name}`;
      } else groups.push({ left, properties, names: batch.name });
    }
    marks.push(
      groups.map(({ properties, names }) => el(".batch.used", properties, el("i"), names)),
    );
    return el(
      ".row.batches",
      { style: `height:${layout.batchHeight}px` },
      el(".head.quiet", {}, "Batches"),
      el(".track", {}, marks),
    );
  }

  row(row) {
    const { layout, data } = this;
    const { team, own } = row;
    const sizes = `height:${row.height}px;--top:${row.barTop}px;--bar:${row.barHeight}px`;
    const kind = layout.byTeam ? "team" : own ? "own" : "heading";
    const properties = { style: teamStyle(team) + sizes };
    if (!this.down(row)) return el(`.row.${kind}`, properties);
    const visible = (stop) => this.across(layout.x(stop.departure), layout.x(stop.finish));
    const left = layout.byTeam ? (data.preview?.left ?? []) : [];
    const rests = team.rest.filter(([from]) => layout.x(from) < layout.width);
    return el(
      `.row.${kind}${team.lost ? ".lost" : ""}`,
      properties,
      own ? this.stopHead(own) : this.teamHead(team),
      el(
        ".track",
        {},
        el(
          "",
          {},
          rests.map(([from, to]) => this.span(".rest", from, to)),
          !own && team.detours.map(([from, to]) => this.span(".travel", from, to)),
          left.map((was) => was.team === team.name && this.span(".left", was.start, was.finish)),
        ),
        el(
          "",
          {},
          row.stops.filter(visible).map((stop) => this.stop(stop, row)),
        ),
        el("", {}, this.places(row)),
      ),
    );
  }

  teamHead(team) {
    const { board } = this;
    const label = `${team.locked ? "Unlock" : "Lock"} ${team.name}`;
    const lock = { title: label, "aria-label": label, onclick: () => board.toggleLock(team) };
    return el(
      ".head",
      { about: [team.name, team.notes] },
      el("span.number", {}, team.number),
      el(
        ".words",
        {},
        el("b", {}, team.name),
        this.layout.byTeam && team.notes.map((note) => el(".quiet", {}, note)),
      ),
      board.can("lock")
        ? el(
            `button.bare.lock${team.locked ? ".on" : ""}`,
            lock,
            icon(team.locked ? "lock" : "unlocked"),
          )
        : team.locked && icon("lock"),
    );
  }

  stopHead(stop) {
    const name = el("span.name", {}, stop.name);
    return el(`.head${this.marks(stop)}`, { stop: stop.name }, stop.locked && icon("lock"), name);
  }

  marks({ name, late, started }) {
    const { board, data } = this;
    const effect = this.layout.effects.get(name);
    const marks = {
      late,
      started,
      selected: name === board.selection.name,
      lifted: name === board.carried?.name || this.sent.some((move) => move.hospital === name),
      moved: data.preview?.moved.includes(name),
      hit: data.highlight?.includes(name),
      gains: effect?.gains,
      loses: effect && !effect.gains,
    };
    return Object.keys(marks).reduce((all, mark) => (marks[mark] ? `${all}.${mark}` : all), "");
  }

  stop(stop, row) {
    const { layout, board } = this;
    const { departure, arrival, start, finish, opens } = stop;
    const onShift = (kind, from, to) =>
      withoutRest(from, to, row.team.rest).map((part) => this.span(kind, ...part));
    const work = onShift(".bar", start, finish);
    const selected = stop.name === board.selection.name;
    const label = row.labels?.get(stop.name);
    const open = Math.min(start, Math.max(arrival, opens));
    return el(
      `.stop${this.marks(stop)}`,
      { stop: stop.name },
      onShift(".travel", departure, arrival),
      onShift(".closed", arrival, open),
      onShift(".wait", open, start),
      work.length > 1 && this.span(".pause", start, finish),
      work.length ? work : this.span(".bar", start, finish),
      (selected || !label) && this.due(stop),
      label && (!label.crowded || selected) && this.label(stop, label, row),
      !label &&
        stop.late > 0 &&
        el(".excess", { style: `left:${layout.x(finish) + 6}px` }, stop.late_text),
    );
  }

  label(stop, { left, top, width }, row) {
    const x = this.layout.x(stop.start);
    return [
      el(".leader", { style: `left:${x}px;top:${top + 3}px;height:${row.barTop - top}px` }),
      el(
        ".label",
        { style: `left:${left + 1}px;top:${top}px;max-width:${width + 12}px` },
        stop.locked && icon("lock"),
        el("span.name", {}, stop.name),
        stop.late > 0 && el("b", {}, stop.late_text),
      ),
    ];
  }

  due({ due, late, finish }) {
    const { layout } = this;
    if (due === null || layout.x(due) > layout.width - 6) return [];
    const from = Math.max(due, layout.hourAt(5));
    return [
      late > 0 && this.span(".overdue", from, finish),
      el(".due", { style: `left:${layout.x(from)}px` }),
    ];
  }

  places(row) {
    const { carried } = this.board;
    const is = (place, slot) => place?.team === slot.team && place.after === slot.after;
    return this.slots
      .filter((slot) => slot.row === row && this.across(slot.x, slot.x))
      .map((slot) => {
        const aimed = is(carried?.place, slot) || this.sent.some((move) => is(move, slot));
        // A stop can still be dropped where a rule forbids it, to hear which rule.
        if ((slot.home || slot.barred) && !aimed) return false;
        const properties = { style: `left:${slot.x}px;top:${slot.y}px`, place: slot };
        return el(`.place${aimed ? ".aimed" : ""}${slot.barred && !slot.home ? ".barred" : ""}`, {
          ...properties,
          title: placeWords(slot),
        });
      });
  }
}

// The parts of a period that are not rest.
function withoutRest(from, to, rests) {
  const parts = [];
  let time = from;
  for (const [begins, ends] of rests) {
    if (begins >= to) break;
    if (begins > time + 1e-6) parts.push([time, begins]);
    time = Math.max(time, ends);
  }
  if (to > time + 1e-6) parts.push([time, to]);
  return parts;
}

export function trayOf(board) {
  const { unserved } = board.data;
  if (!unserved.length && !board.can("unserve")) return [];
  const scene = new Scene(board);
  const aimed = board.carried?.place?.team === null;
  const hint = board.can("move") ? "Drag one onto a team to serve it" : "";
  return [
    el(
      `.unserved${aimed ? ".aimed" : ""}`,
      {},
      el("b", {}, "Not served"),
      unserved.map((stop) =>
        el(`.chip${scene.marks(stop)}`, { stop: stop.name }, el("span.name", {}, stop.name)),
      ),
      el("span.quiet", {}, unserved.length ? hint : "Drop a stop here to leave it out"),
    ),
  ];
}

// Only what this chart shows.
export function keyOf({ data, stops, layout, selected }) {
  const any = (test) => [...stops.values()].some(test);
  const entries = [
    ["travel", "Travel", true],
    ["wait", "Waiting", true],
    ["bar", "Service", true],
    ["bar tardy", "Late", any((stop) => stop.late)],
    ["rest", "Rest", data.teams.some((team) => team.rest.length)],
    ["closed", "Site closed", any((stop) => stop.opens > stop.arrival)],
    ["due", "Due time", !layout.byTeam || selected?.team],
    ["left", "Where it was", layout.byTeam && data.preview?.left.length],
    ["struck", "Hit by the news", data.highlight?.length],
    ["bygone", "Past", data.now > 0],
  ];
  return entries
    .filter(([, , shown]) => shown)
    .map(([look, words]) => el("span", {}, el(`i.${look.replace(" ", ".")}`), words));
}

// The board's state, and what each of the planner's actions does to it.

import { el, patch, recall, remember } from "../../editor/js/dom.js";
import { Outbox } from "../../editor/js/outbox.js";
import { lookOf, Selection, viewRoot } from "../../js/mounting.js";
import { stopsOf } from "../../js/story.js";
import { chartOf, dayInView, keyOf, trayOf } from "./chart.js";
import { onKey } from "./keys.js";
import { Layout, placeWords, readableZoom } from "./layout.js";
import { listOf } from "./list.js";
import { panelOf } from "./panel.js";
import { Pointer } from "./pointer.js";
import { toolsOf } from "./tools.js";

// Widths of the whole board, below which the panel goes under the chart, and a list replaces it.
const NARROW = 960;
const PHONE = 560;

export class Board {
  constructor(parent, data) {
    this.data = data;
    this.viewKey = `relief-board-${data.key}`;
    this.choice = (data.panel && recall(this.viewKey)) || {};
    this.outbox = data.panel ? new Outbox(data.key, () => this.render()) : null;
    this.selection = new Selection(this.outbox, data.selected ?? null);
    this.refusalId = data.refusal?.id;
    this.parts = {
      tools: el(".tools", { hidden: !data.panel }),
      tray: el(".tray"),
      chart: el(".chart", {
        tabIndex: 0,
        role: "application",
        "aria-label": "Schedule. The arrow keys go from stop to stop.",
        onscroll: () => this.layout && this.scrolled(),
      }),
      key: el(".key"),
      sheet: el(".sheet"),
      tip: el(".tip"),
      spoken: el(".spoken", { "aria-live": "polite" }),
    };
    const { tools, tray, chart, key, sheet, tip, spoken } = this.parts;
    const panel = data.panel && el("aside", {}, sheet);
    this.root = viewRoot(this, ".board", tools, tray, chart, key, panel, tip, spoken);
    this.root.classList.toggle("alone", !data.panel);
    this.root.addEventListener("keydown", (event) => onKey(this, event));
    this.pointer = new Pointer(this);
    parent.append(this.root);
    this.sizes = new ResizeObserver(() => chart.clientWidth !== this.width && this.renderSoon());
    this.sizes.observe(chart);
  }

  close() {
    this.sizes.disconnect();
    this.outbox?.rest();
    this.pointer.cancel();
  }

  receive(data, transmit) {
    const [earlier, first] = [this.data.preview, !this.stops];
    this.data = data;
    this.outbox?.receive(data, transmit);
    this.selection.follow(data.selected ?? null);
    this.stops = stopsOf(data);
    const moved = String(data.preview?.moves) !== String(earlier?.moves);
    if (moved && data.preview) this.say(`${data.preview.moves.at(-1)}. ${data.preview.overall}.`);
    if (data.refusal && data.refusal.id !== this.refusalId) {
      this.refusalId = data.refusal.id;
      this.refuse(data.refusal.text);
    }
    if (!(moved || first)) return this.renderSoon();
    this.render();
    this.parts.sheet.scrollTop = 0;
    if (!this.pointer.press) this.reveal(this.selected?.name);
  }

  can(action) {
    return this.data.actions.includes(action);
  }

  get selected() {
    return this.stops.get(this.selection.name);
  }

  get pending() {
    return this.outbox?.pending ?? [];
  }

  get view() {
    if (!this.data.panel) return this.data.view;
    return this.root.clientWidth < PHONE ? "list" : (this.choice.view ?? "teams");
  }

  // Whether there is a move to keep, once the server has caught up.
  get undecided() {
    const last = this.pending.findLast(({ action }) => /^(move|keep|discard)$/.test(action));
    return last ? last.action === "move" : Boolean(this.data.preview);
  }

  movable(stop) {
    return Boolean(stop) && this.can("move") && !stop.started;
  }

  // Each place that a stop may go to, in reading order. `home` is where it is.
  placesFor(stop) {
    if (!this.movable(stop)) return [];
    const places = [];
    const ruledOut = this.data.barred.find(([name]) => name === stop.name)?.[1] ?? [];
    for (const team of this.data.teams.filter((each) => !each.lost)) {
      const others = team.stops.filter((each) => each.name !== stop.name);
      const barred = ruledOut.includes(team.number);
      const own = team.stops.findIndex((each) => each.name === stop.name);
      const first = others.findLastIndex((each) => each.started || each.set_out) + 1;
      for (let index = first; index <= others.length; index++) {
        const [previous, next] = [others[index - 1], others[index]];
        const after = previous?.name ?? null;
        places.push({ team: team.name, after, previous, next, barred, home: index === own });
      }
    }
    return places;
  }

  select(name) {
    this.selection.set(name);
    this.carried = null;
    this.renderSoon();
    const stop = this.selected;
    if (stop) this.say(`${stop.name}. ${stop.team?.name ?? ""} ${stop.outcome}.`);
    if (!this.data.preview) this.parts.sheet.scrollTop = 0;
    if (!stop || this.layout) return;
    this.render();
    this.parts.sheet.scrollIntoView({ block: "nearest" });
  }

  // Hold a stop over one of its places, with the pointer or the keys.
  carry(name, place) {
    const [was, same] = [this.carried?.place, this.carried?.name === name];
    this.carried = { name, place };
    if (same && was?.team === place?.team && was?.after === place?.after) return;
    if (place) this.say(placeWords(place));
    this.renderSoon();
  }

  drop() {
    const { name, place } = this.carried;
    this.carried = null;
    if (place) this.move(name, place);
    else this.render();
  }

  move(hospital, { team, after, home }) {
    // While earlier moves are unanswered, the stop may no longer be where it is drawn.
    if (!home || this.pending.length) this.send("move", { move: { hospital, team, after } });
    this.select(hospital);
  }

  send(action, about = {}) {
    this.refusal = null;
    this.outbox.add({ action, ...about });
    this.root.setAttribute("aria-busy", true);
    this.renderSoon();
    // The button that was pressed may be gone, and the keys must go on working.
    this.parts.chart.focus({ preventScroll: true });
  }

  toggleLock(site) {
    if (!this.can("lock") || !site) return;
    const last = this.pending.findLast(
      ({ action, name }) => /lock$/.test(action) && name === site.name,
    );
    const locked = last ? last.action === "lock" : site.locked;
    this.send(locked ? "unlock" : "lock", { name: site.name });
  }

  refuse(text) {
    this.refusal = text;
    this.parts.sheet.scrollTop = 0;
    if (text) this.say(text);
  }

  say(text) {
    this.parts.spoken.textContent = text;
  }

  choose(choice) {
    Object.assign(this.choice, choice);
    if (this.data.panel) remember(this.viewKey, this.choice);
    this.render();
  }

  // The hour under `anchor`, in pixels from the chart's left edge, stays where it is.
  zoom(factor, anchor = (this.width + this.layout.headWidth) / 2) {
    const { chart } = this.parts;
    const hour = this.layout.hourAt(chart.scrollLeft + anchor - this.layout.headWidth);
    this.choose({ zoom: Math.max(1, this.layout.zoom * factor) });
    chart.scrollLeft = this.layout.x(hour) + this.layout.headWidth - anchor;
  }

  reveal(name) {
    const row = this.layout?.rowOf(name);
    if (row) this.scrollTo(this.layout.x(this.stops.get(name).start), row);
  }

  scrollTo(x, row) {
    const { chart } = this.parts;
    const { headWidth, axisHeight } = this.layout;
    const across = chart.clientWidth - headWidth;
    if (x < chart.scrollLeft || x > chart.scrollLeft + across - 60) {
      chart.scrollLeft = x - across / 3;
    }
    const lowest = row.top + row.height - chart.clientHeight;
    chart.scrollTop = Math.min(Math.max(chart.scrollTop, lowest), row.top - axisHeight);
  }

  scrolled() {
    if (this.layout.partial) this.renderSoon();
    else patch(this.parts.chart.querySelector(".day"), [new Text(dayInView(this))]);
  }

  renderSoon() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this.root.isConnected) this.render();
    });
  }

  render() {
    const { tools, tray, chart, key, sheet } = this.parts;
    const { root, view } = this;
    this.look = lookOf(root, this.data.looks);
    root.classList.toggle("narrow", root.clientWidth < NARROW);
    root.classList.toggle("phone", root.clientWidth < PHONE);
    root.classList.toggle("listing", view === "list");
    root.classList.toggle("movable", this.can("move"));
    root.setAttribute("aria-busy", this.pending.length > 0);
    this.width = chart.clientWidth;
    if (!this.width) return;
    if (view === "list") this.layout = null;
    else {
      // Chosen once, so that the chart does not rescale under a move.
      if (view === "teams") this.readable ??= this.data.panel ? readableZoom(this) : 1;
      this.layout = new Layout(this, this.choice.zoom ?? (view === "teams" ? this.readable : 1));
    }
    patch(tray, this.layout ? trayOf(this) : []);
    patch(chart, [this.layout ? chartOf(this) : listOf(this)]);
    patch(key, this.layout ? keyOf(this) : []);
    if (!this.data.panel) return;
    patch(tools, toolsOf(this));
    patch(sheet, panelOf(this));
  }
}

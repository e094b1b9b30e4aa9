// The plan map's state: the hour shown, the team followed, and the selected hospital.

import { el, patch } from "../../editor/js/dom.js";
import { Ground } from "../../editor/js/ground.js";
import { Outbox } from "../../editor/js/outbox.js";
import { Room } from "../../editor/js/surface.js";
import { lookOf, Selection, viewRoot } from "../../js/mounting.js";
import { showTip, stopsOf } from "../../js/story.js";
import { PlanLayer } from "./plan_layer.js";
import { mapKey, mapPanel, mapTools } from "./plan_panel.js";

const NARROW = 760;
const PLAY_SECONDS = 25;

export class PlanMap {
  constructor(parent, data) {
    Object.assign(this, { data, model: { geographic: data.geographic }, team: null, time: null });
    this.outbox = new Outbox(data.key, () => {});
    this.selection = new Selection(this.outbox, data.selected);
    const names = ["tools", "key", "sheet", "tip"];
    this.parts = Object.fromEntries(names.map((name) => [name, el(`.${name}`)]));
    const { tools, key, sheet, tip } = this.parts;
    const canvas = el(".map", { role: "application", "aria-label": "Map of the plan" });
    this.root = viewRoot(this, ".plan-map", tools, canvas, key, el("aside", {}, sheet), tip);
    this.root.style.setProperty("--height", `${data.height}px`);
    parent.append(this.root);
    this.openMap(canvas);
  }

  openMap(container) {
    const ground = this.model.geographic
      ? { minZoom: 1, maxZoom: 19 }
      : { crs: L.CRS.Simple, minZoom: -24, maxZoom: 24, attributionControl: false };
    const map = L.map(container, {
      ...ground,
      zoomSnap: 0.1,
      zoomControl: false,
      scrollWheelZoom: false,
    });
    this.map = map;
    map.addControl(L.control.zoom({ position: "topright" }));
    map.attributionControl?.setPrefix(false);
    // Until the map is clicked, the wheel scrolls the page.
    map.on("focus", () => map.scrollWheelZoom.enable());
    map.on("blur", () => map.scrollWheelZoom.disable());
    this.ground = new Ground(this);
    this.layer = new PlanLayer(this);
    map.on("zoomanim zoomend", ({ type }) => {
      this.zooming = type === "zoomanim";
    });
    map.on("move zoomend resize", () => this.redraw());
    map.on("click", ({ containerPoint }) => {
      this.select(this.layer.markAt(containerPoint)?.stop?.name ?? null);
    });
    map.on("mousemove", ({ containerPoint, originalEvent }) => {
      const mark = this.layer.markAt(containerPoint);
      container.classList.toggle("pointing", Boolean(mark?.stop));
      showTip(this.parts.tip, originalEvent, ...(mark?.about() ?? []));
    });
    map.on("mouseout movestart", () => showTip(this.parts.tip));
    this.sizes = new ResizeObserver(() => {
      if (!this.root.isConnected || !container.clientWidth) return;
      this.render();
      map.invalidateSize();
      if (!this.fitted) this.fit();
      this.fitted = true;
    });
    this.sizes.observe(container);
  }

  close() {
    this.playing = null;
    this.sizes.disconnect();
    this.outbox.rest();
    cancelAnimationFrame(this.frame);
    if (!this.closed) this.map.off("move zoomend moveend resize").remove();
    this.closed = true;
  }

  receive(data, transmit) {
    const first = !this.stops;
    this.data = data;
    this.stops = stopsOf(data);
    this.layer.read(data);
    if (first) this.fit();
    this.outbox.receive(data, transmit);
    this.selection.follow(data.selected);
    this.ground.showTiles(data.tiles);
    this.render();
  }

  // It starts at the end, where the whole plan is in view.
  get hour() {
    return this.data.at ?? Math.min(this.time ?? Infinity, this.data.end);
  }

  get selected() {
    return this.stops.get(this.selection.name);
  }

  fit() {
    const team = this.data.teams.find(({ name }) => name === this.team);
    const names = team ? [team, ...team.stops].map(({ name }) => name) : this.layer.sites.keys();
    const bounds = L.latLngBounds([...names].map((name) => this.layer.sites.get(name)));
    const single = bounds.getNorthEast().equals(bounds.getSouthWest(), 0);
    const maxZoom = this.model.geographic ? 13 : single ? 4 : 24;
    this.map.fitBounds(bounds, { padding: [44, 36], maxZoom, animate: false });
  }

  follow(team) {
    this.team = team === this.team ? null : team;
    this.fit();
    this.render();
  }

  select(name) {
    this.selection.set(name);
    if (this.selected) this.map.panInside(this.layer.sites.get(name), { padding: [40, 40] });
    this.parts.sheet.scrollTop = 0;
    this.render();
  }

  seek(hour) {
    Object.assign(this, { playing: null, time: hour });
    this.render();
  }

  play() {
    const { end } = this.data;
    const playing = { since: performance.now(), from: this.hour < end ? this.hour : 0 };
    const advance = () => {
      if (this.playing !== playing) return;
      const seconds = (performance.now() - playing.since) / 1000;
      this.time = Math.min(end, playing.from + (end * seconds) / PLAY_SECONDS);
      if (this.time >= end) this.playing = null;
      this.showWords();
      if (!this.zooming) this.layer.draw(this.room(), this.look);
      requestAnimationFrame(advance);
    };
    this.playing = playing;
    advance();
  }

  render() {
    this.look = lookOf(this.root, this.data.looks);
    this.root.style.setProperty("--land", this.look.land);
    this.root.classList.toggle("narrow", this.root.clientWidth < NARROW);
    this.parts.tools.hidden = this.data.at !== null;
    patch(this.parts.key, mapKey(this));
    this.showWords();
    this.redraw();
  }

  showWords() {
    patch(this.parts.tools, mapTools(this));
    patch(this.parts.sheet, mapPanel(this));
  }

  // What is free for names: all but the zoom buttons and the credits.
  room() {
    const room = new Room(this.map.getSize());
    room.take(room.size.x - 48, 0, 48, 80);
    room.take(0, room.size.y - 18, room.size.x, 18);
    return room;
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this.zooming || !this.look) return;
      const room = this.room();
      this.layer.draw(room, this.look);
      this.ground.draw(room, this.look);
    });
  }
}

// The editor's state, and what each of the planner's actions does to it.

import { Blocker } from "../../roads/js/blocks.js";
import { RoadPanel } from "../../roads/js/road_panel.js";
import { clock, counted, el, patch, recall, remember } from "./dom.js";
import { siteForm } from "./forms.js";
import { listen } from "./gestures.js";
import { Ground } from "./ground.js";
import { Markers } from "./markers.js";
import { CLOSED_UNTIL, Model, SHIFT, SITE_TABLES, SKILLS } from "./model.js";
import { Outbox } from "./outbox.js";
import { overview } from "./overview.js";
import { Search } from "./search.js";
import { Room } from "./surface.js";
import { hint, history, tools } from "./toolbar.js";

const PAUSE = 150;

export class Editor {
  constructor(parent, data) {
    Object.assign(this, { data, tool: "select", selected: null, selections: 0 });
    // Whether the forms show rules that nothing uses yet, and the names typed for them.
    this.allRules = false;
    this.named = { items: new Set(), skills: new Set() };
    this.viewKey = `relief-view-${data.scenario}-${data.network.geographic}`;
    this.refusalId = data.refusal?.id;
    this.outbox = new Outbox(data.scenario, () => this.render());
    this.model = new Model(data.network, []);
    this.blocker = new Blocker(this, (edit) => this.send(edit));
    this.roadPanel = new RoadPanel(this);
    this.search = new Search(this);
    this.search.input.placeholder = this.model.geographic ? "Go to a town or site" : "Go to a site";
    const [toolbar, steps, hints, tip, panel] = [
      ".tools",
      ".history",
      ".hints",
      ".tip",
      "aside",
    ].map((tag) => el(tag));
    this.parts = { toolbar, steps, hints, tip, panel };
    const canvas = el(".map", { role: "application", "aria-label": "Map of the network" });
    this.root = el(
      ".editor",
      { editor: this, ontransitionend: () => this.followTheme() },
      el(".bar", {}, toolbar, this.search.node, steps),
      el(".stage", {}, canvas, hints, tip),
      panel,
    );
    parent.append(this.root);
    this.openMap(canvas);
  }

  openMap(container) {
    const globe = {
      minZoom: 1,
      maxZoom: 19,
      maxBounds: [
        [-86, -1e5],
        [86, 1e5],
      ],
      maxBoundsViscosity: 1,
    };
    const plane = { crs: L.CRS.Simple, minZoom: -24, maxZoom: 24, attributionControl: false };
    const options = { zoomSnap: 0.1, zoomControl: false, doubleClickZoom: false, boxZoom: false };
    const map = (this.map = L.map(container, {
      ...options,
      ...(this.model.geographic ? globe : plane),
    }));
    L.control.zoom({ position: "topright" }).addTo(map);
    map.attributionControl?.setPrefix(false);
    if (this.model.geographic) L.control.scale({ imperial: false }).addTo(map);
    this.ground = new Ground(this);
    this.markers = new Markers(this);
    map.on("zoomanim", () => (this.zooming = true));
    map.on("zoomend", () => (this.zooming = false));
    map.on("move zoomend resize", () => this.redraw());
    map.on("movestart", () => this.hover(null));
    map.on(
      "dblclick",
      ({ latlng }) => this.tool === "select" && map.setZoomAround(latlng, map.getZoom() + 1),
    );
    map.on("moveend", () => {
      remember(this.viewKey, [map.getCenter(), map.getZoom()]);
      if (!this.model.sites.size) this.render();
    });
    const view = recall(this.viewKey);
    if (view) map.setView(...view);
    else this.fit();
    this.closing = new AbortController();
    listen(this, this.closing.signal);
    this.sizes = new ResizeObserver(() => this.root.isConnected && map.invalidateSize());
    this.sizes.observe(container);
  }

  close() {
    this.closing.abort();
    this.sizes.disconnect();
    this.outbox.rest();
    clearTimeout(this.pause);
    cancelAnimationFrame(this.frame);
    this.map.off("move zoomend moveend resize").remove();
    this.root.remove();
  }

  receive(data, transmit) {
    const before = this.model.sites;
    const ownEdits = this.outbox.pending.length;
    const newRoads = data.roads && !this.data.roads;
    this.data = data;
    if (!data.roads && this.tool === "roads") this.tool = "select";
    this.outbox.receive(data, transmit);
    if (data.refusal && data.refusal.id !== this.refusalId) {
      [this.refusalId, this.refusal] = [data.refusal.id, data.refusal.text];
    }
    clearTimeout(this.pause);
    if (data.behind) this.pause = setTimeout(() => this.catchUp(), PAUSE);
    this.followTheme();
    this.ground.showTiles(data.tiles);
    this.rebuild();
    // The view stays put, unless an import or a table has just filled a map that showed nothing.
    const added = [...this.model.sites.values()].filter((site) => !before.has(site.name));
    const unseen = (site) => !this.map.getBounds().contains(this.latLngOf(site));
    if (!ownEdits && added.length && (!before.size || (added.length > 1 && added.some(unseen))))
      this.fit();
    else if (newRoads && !this.model.sites.size) this.fit();
  }

  // Bring the tables and the readiness line in step.
  catchUp() {
    if (!this.outbox.pending.length) this.outbox.ask("page", null, () => {});
  }

  // A change of theme causes no run on the server, so the page's own text colour tells it.
  followTheme() {
    const { color, fontFamily } = getComputedStyle(this.root);
    const dark = color.match(/\d+/)?.[0] > 127;
    this.look = { ...this.data.looks.find((look) => look.dark === dark), font: fontFamily };
    this.root.classList.toggle("dark", dark);
    for (const name of ["accent", "muted", "late", "land"])
      this.root.style.setProperty(`--${name}`, this.look[name]);
    this.redraw();
  }

  rebuild() {
    this.model = new Model(this.data.network, this.outbox.pending);
    this.render();
  }

  get site() {
    return this.model.sites.get(this.selected);
  }

  get focusTeam() {
    const site = this.site ?? this.model.sites.get(this.previewed);
    return site?.table === "teams" ? site : null;
  }

  // While a route is drawn: the stop, or the team itself, that the next hospital will follow.
  get routeEnd() {
    const team = this.site;
    if (this.tool !== "route" || team?.table !== "teams") return null;
    return [team.name, ...team.route].includes(this.cursor)
      ? this.cursor
      : (team.route.at(-1) ?? team.name);
  }

  // A site is drawn on the copy of the world that is nearest to the middle of the view.
  latLngOf(site, middle = this.map.getCenter().lng) {
    const { lat, lon, x, y } = site.name === this.dragged?.name ? this.dragged : site;
    return this.model.geographic ? [lat, lon + 360 * Math.round((middle - lon) / 360)] : [y, x];
  }

  positionAt(point) {
    const at = this.map.containerPointToLatLng(point);
    const round = (value, decimals) => Number(value.toFixed(decimals));
    if (this.model.geographic) return { lat: round(at.lat, 5), lon: round(at.wrap().lng, 5) };
    const decimals = Math.max(0, Math.ceil(this.map.getZoom() * Math.log10(2)));
    return { x: round(at.lng, decimals), y: round(at.lat, decimals) };
  }

  fit() {
    const sites = [...this.model.sites.values()];
    if (!sites.length && this.data.roads) {
      const [west, south, east, north] = this.data.roads.bounds;
      return this.map.fitBounds(L.latLngBounds([south, west], [north, east]), { animate: false });
    }
    if (!sites.length) return this.map.setView([25, 10], 2, { animate: false });
    const bounds = L.latLngBounds(
      sites.map((site) => this.latLngOf(site, this.data.network.middle)),
    );
    const spread = !bounds.getNorthEast().equals(bounds.getSouthWest(), 0);
    const maxZoom = this.model.geographic ? 13 : spread ? 24 : 4;
    this.map.fitBounds(bounds, {
      paddingTopLeft: [50, 48],
      paddingBottomRight: [50, 30],
      maxZoom,
      animate: false,
    });
  }

  send(edit) {
    this.refusal = null;
    this.hover(null);
    this.outbox.add(edit);
    this.rebuild();
  }

  change({ table, name }, fields) {
    if (fields.name && table !== "batches" && name === this.selected) this.selected = fields.name;
    this.send({ action: "change", table, name, fields });
  }

  remove({ table, name }) {
    this.send({ action: "delete", table, name });
    if (table !== "batches") this.select(null);
  }

  refuse(text) {
    this.refusal = text;
    this.render();
  }

  dismiss() {
    this.refuse(null);
  }

  select(name) {
    // The panel is about to be replaced, and the shortcuts need the focus to stay in the editor.
    this.map.getContainer().focus({ preventScroll: true });
    Object.assign(this, { selected: name, cursor: null, previewed: null });
    this.selections++;
    this.render();
  }

  reveal(site) {
    if (this.tool !== "route" || site.table !== "teams") this.tool = "select";
    this.select(site.name);
    this.map.panInside(this.latLngOf(site), { padding: [30, 30] });
  }

  useTool(tool) {
    this.tool = tool;
    this.blocker.corners = [];
    if (tool === "roads") this.select(null);
    const { teams, stops } = this.model;
    const team = stops.get(this.selected)?.team ?? (teams.length === 1 ? teams[0] : null);
    if (tool === "route" && this.site?.table !== "teams") this.select(team?.name ?? null);
    this.render();
  }

  click(point, site) {
    if (SITE_TABLES.includes(this.tool)) {
      const row = this.model.newSite(this.tool, this.positionAt(point));
      this.send({ action: "add", table: this.tool, row });
      this.select(row.name);
    } else if (this.tool === "roads") {
      this.blocker.click(point);
    } else if (this.tool === "select") {
      // Where sites lie on top of each other, each click goes on to the next.
      const names = this.markers.allAt(point).map((mark) => mark.site.name);
      this.select(names[(names.indexOf(this.selected) + 1) % names.length] ?? null);
    } else if (site?.table === "teams") {
      if (site.name === this.selected) this.continueFrom(site.name);
      else this.select(site.name);
    } else if (site?.table === "hospitals" && this.routeEnd) this.extendRoute(site.name);
  }

  extendRoute(hospital) {
    const { name: team, route } = this.site;
    const after = this.routeEnd;
    this.cursor = hospital === after ? (route[route.indexOf(after) - 1] ?? team) : hospital;
    this.send(
      hospital === after
        ? { action: "skip", hospitals: [hospital] }
        : { action: "visit", team, hospital, after },
    );
  }

  continueFrom(name) {
    this.cursor = name;
    this.render();
  }

  preview(name) {
    this.previewed = name;
    this.redraw();
  }

  hover(mark) {
    if (mark?.site.name === this.hovered) return;
    this.hovered = mark?.site.name;
    this.root.classList.toggle("pointing", Boolean(mark));
    const { tip } = this.parts;
    patch(
      tip,
      mark
        ? [el("b", {}, mark.site.name), this.facts(mark).map((f) => f && el("div", {}, f))]
        : [],
    );
    if (mark) {
      const size = this.map.getSize();
      const left =
        mark.x + 20 + tip.offsetWidth > size.x ? mark.x - 20 - tip.offsetWidth : mark.x + 20;
      const top = Math.max(4, Math.min(mark.y - 16, size.y - tip.offsetHeight - 4));
      Object.assign(tip.style, { left: `${left}px`, top: `${top}px` });
    }
    this.redraw();
  }

  facts({ site, stop }) {
    const when = (hour) => clock(hour, this.model.start) || `at hour ${hour}`;
    const closed = site[CLOSED_UNTIL] > 0 && `Opens ${when(site[CLOSED_UNTIL])}`;
    const skills = site[SKILLS]?.join(", ");
    if (site.table === "dcs")
      return [counted(this.model.batchesAt(site).length, "batch", "batches"), closed];
    if (site.table === "teams") {
      const shift = site[SHIFT] ?? this.model.shift;
      const stops = `${counted(site.route.length, "stop")}, ready ${when(site.release)}`;
      return [stops, shift && `Works ${shift}`, skills && `Skills: ${skills}`];
    }
    const visit = stop ? `${stop.team.name}, stop ${stop.number}` : "On no route";
    const due = Number.isFinite(site.due) ? `due ${when(site.due)}` : "no due time";
    const units = counted(this.model.units([site], "demand"), "unit");
    return [`${units}, ${due}`, skills && `Needs ${skills}`, closed, visit];
  }

  render() {
    const { toolbar, steps, hints, panel } = this.parts;
    this.root.dataset.tool = this.tool;
    patch(toolbar, tools(this));
    patch(steps, history(this));
    patch(hints, hint(this));
    const [key, sheet] =
      this.tool === "roads"
        ? ["roads", this.roadPanel.draw()]
        : this.site
          ? [this.selections, siteForm(this, this.site)]
          : ["overview", overview(this)];
    patch(panel, [el(".sheet", { key }, sheet)]);
    this.redraw();
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this.zooming) return;
      const room = new Room(this.map.getSize());
      room.take(room.size.x - 48, 0, 48, 80);
      room.take(0, room.size.y - 20, room.size.x, 20);
      this.markers.draw(room, this.look);
      const coming = this.outbox.pending.filter((edit) => edit.corners);
      const blocks = [...this.data.blocks, ...coming.map((edit) => ({ ...edit, pending: true }))];
      this.ground.draw(room, this.look, blocks);
    });
  }
}

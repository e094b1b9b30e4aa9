// Go to one of the network's sites, to any town, or to a position.

import { badge, el, icon, patch } from "./dom.js";

const TOWN_ZOOM = 10;
const MOST_SITES = 5;

export class Search {
  constructor(editor) {
    this.editor = editor;
    this.towns = [];
    this.input = el("input", {
      type: "search",
      "aria-label": "Go to a town or site",
      oninput: () => this.typed(),
      onfocus: () => this.render(),
      onblur: () => patch(this.list, []),
      onkeydown: (event) => this.onKey(event),
    });
    this.list = el(".results", { role: "listbox", onmousedown: (event) => event.preventDefault() });
    this.node = el(".search", {}, icon("search"), this.input, this.list);
  }

  typed() {
    const query = this.input.value.trim();
    Object.assign(this, { towns: [], active: 0, entered: false });
    this.waiting = this.editor.model.geographic && /\p{L}/u.test(query);
    clearTimeout(this.timer);
    const answered = (towns) => {
      if (query !== this.input.value.trim()) return;
      Object.assign(this, { towns, waiting: false }).render();
      if (this.entered) this.go(this.results()[0]);
    };
    if (this.waiting)
      this.timer = setTimeout(() => this.editor.outbox.ask("towns", query, answered), 200);
    this.render();
  }

  results() {
    const { model } = this.editor;
    const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
    const query = plain(this.input.value.trim());
    if (!query) return [];
    const [, lat, lon] = query.match(/^(-?\d+(?:\.\d+)?)[,\s]+(-?\d+(?:\.\d+)?)$/) ?? [];
    const typed = model.geographic && Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
    const sites = [...model.sites.values()].filter((site) => plain(site.name).includes(query));
    sites.sort((a, b) => a.name.length - b.name.length);
    return [
      ...(typed
        ? [{ name: `${lat}, ${lon}`, region: "Latitude, longitude", lat: +lat, lon: +lon }]
        : []),
      ...sites.slice(0, MOST_SITES),
      ...this.towns,
    ];
  }

  render() {
    if (!this.input.matches(":focus")) return;
    const rows = this.results().map((result, index) =>
      el(
        ".result",
        { role: "option", "aria-selected": index === this.active, onclick: () => this.go(result) },
        result.table && badge(result.table, result.colour),
        el("span.name", {}, result.name),
        el("span.quiet", {}, result.region),
      ),
    );
    const none = this.waiting ? "Searching…" : "Nothing found. Try a larger town nearby.";
    patch(
      this.list,
      rows.length || !this.input.value.trim() ? rows : [el(".result.quiet", {}, none)],
    );
  }

  onKey(event) {
    const results = this.results();
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && results.length) {
      event.preventDefault();
      this.active = (this.active + step + results.length) % results.length;
      this.render();
    } else if (event.key === "Enter") {
      this.entered = true;
      this.go(results[this.active]);
    }
  }

  go(result) {
    if (!result) return;
    const { editor } = this;
    this.input.value = "";
    editor.map.getContainer().focus({ preventScroll: true });
    if (result.table) editor.reveal(result);
    else editor.map.setView([result.lat, result.lon], TOWN_ZOOM, { animate: false });
  }
}

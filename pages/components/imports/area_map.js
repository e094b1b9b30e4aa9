// The sites of a list on the editor's ground. In "select" mode, a drag draws the area to keep.

import { el } from "../editor/js/dom.js";
import { Ground } from "../editor/js/ground.js";
import { Room, Surface } from "../editor/js/surface.js";

const SMALLEST_BOX = 6;

class AreaMap {
  // `Ground` takes `model`, `map`, `data`, `outbox` and `redraw` from its owner.
  model = { geographic: true };
  outbox = {
    ask: (topic, about, then) => {
      this.question = { id: Math.random(), about, then };
      this.tell();
    },
  };

  constructor(parent, data) {
    this.data = data;
    this.area = data.area;
    this.pane = el(".map");
    this.select = el("button", { onclick: () => this.arm(!this.armed) });
    this.clear = el("button", { onclick: () => this.choose(null) }, "Clear area");
    this.root = el(".area", { areaMap: this }, this.pane, el(".buttons", {}, this.select, this.clear));
    parent.append(this.root);
    this.map = L.map(this.pane, { zoomSnap: 0.25, minZoom: 1, maxZoom: 18, scrollWheelZoom: false });
    this.map.attributionControl.setPrefix(false);
    this.map.setView([0, 0], 1);
    this.ground = new Ground(this);
    this.dots = new Surface(this.map, "dots", 450);
    this.map.on("move resize", () => this.redraw());
    // The wheel scrolls the page until the map has been clicked.
    this.map.on("focus", () => this.map.scrollWheelZoom.enable());
    this.map.on("blur", () => this.map.scrollWheelZoom.disable());
    this.pane.addEventListener("pointerdown", (event) => this.begin(event));
    this.sizer = new ResizeObserver(() => this.fit());
    this.sizer.observe(this.pane);
    this.arm(false);
  }

  fit() {
    this.map.invalidateSize();
    if (this.fitted || !this.pane.clientWidth) return;
    this.fitted = true;
    const [west, south, east, north] = this.data.bounds;
    const corners = L.latLngBounds([south, west], [north, east]);
    this.map.fitBounds(corners, { padding: [30, 30], maxZoom: 13, animate: false });
  }

  receive(data, send) {
    Object.assign(this, { data, send });
    this.root.classList.toggle("dark", data.look.dark);
    this.ground.showTiles(data.tiles);
    const { question } = this;
    if (question && data.answers.ground?.id === question.id) {
      this.question = null;
      question.then(data.answers.ground.answer);
    }
    this.redraw();
  }

  tell() {
    const { question, area } = this;
    const questions = question ? { ground: { id: question.id, about: question.about } } : {};
    this.send?.({ area, questions });
  }

  arm(armed) {
    this.armed = armed;
    this.select.textContent = armed ? "Drag a box on the map" : "Select an area";
    this.select.setAttribute("aria-pressed", armed);
    this.root.classList.toggle("armed", armed);
    this.map.dragging[armed ? "disable" : "enable"]();
  }

  begin(down) {
    if (!this.armed || down.target.closest(".leaflet-control")) return;
    const { map, pane } = this;
    const before = this.area;
    const first = map.mouseEventToLatLng(down);
    pane.setPointerCapture(down.pointerId);
    pane.onpointermove = (event) => {
      const box = L.latLngBounds(first, map.mouseEventToLatLng(event));
      this.area = [box.getWest(), box.getSouth(), box.getEast(), box.getNorth()];
      this.redraw();
    };
    pane.onpointerup = (event) => {
      pane.onpointermove(event);
      pane.onpointermove = pane.onpointerup = null;
      const dragged = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY);
      this.choose(dragged < SMALLEST_BOX ? before : this.area);
    };
  }

  choose(area) {
    this.area = area;
    this.arm(false);
    this.tell();
    this.redraw();
  }

  redraw() {
    const { map, area } = this;
    const { look, kept, others, bounds } = this.data;
    this.clear.hidden = !area;
    if (!this.fitted) return;
    this.ground.draw(new Room(map.getSize()), { ...look, font: getComputedStyle(this.root).fontFamily });
    const pen = this.dots.begin();
    const middle = (bounds[0] + bounds[2]) / 2;
    const radius = kept.length > 1000 ? 2 : 3.5;
    for (const [sites, filled] of [[others, false], [kept, true]]) {
      pen.fillStyle = look.accent;
      pen.strokeStyle = filled ? look.background : look.muted;
      pen.lineWidth = filled ? 0.6 : 1;
      for (const [lat, lon] of sites) {
        const { x, y } = map.latLngToContainerPoint([lat, lon + 360 * Math.round((middle - lon) / 360)]);
        pen.beginPath();
        pen.arc(x, y, filled ? radius : 2, 0, 2 * Math.PI);
        if (filled) pen.fill();
        pen.stroke();
      }
    }
    if (!area) return;
    const top = map.latLngToContainerPoint([area[3], area[0]]);
    const size = map.latLngToContainerPoint([area[1], area[2]]).subtract(top);
    Object.assign(pen, { strokeStyle: look.accent, lineWidth: 2 });
    pen.strokeRect(top.x, top.y, size.x, size.y);
  }

  close() {
    if (this.closed) return;
    this.closed = true;
    this.sizer.disconnect();
    this.map.remove();
  }
}

export default function ({ data, parentElement, setStateValue }) {
  const view = parentElement.querySelector(".area")?.areaMap ?? new AreaMap(parentElement, data);
  view.receive(data, (message) => setStateValue("message", message));
  return () => setTimeout(() => view.root.isConnected || view.close());
}

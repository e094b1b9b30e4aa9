// A map with the sites and the roads, on which one block is marked.

import { el, patch } from "../../editor/js/dom.js";
import { Ground } from "../../editor/js/ground.js";
import { Outbox } from "../../editor/js/outbox.js";
import { haloText, Room, Surface } from "../../editor/js/surface.js";
import { lookOf, mount, viewRoot } from "../../js/mounting.js";
import { Blocker } from "./blocks.js";

class Picker {
  constructor(parent, data) {
    Object.assign(this, { data, model: { geographic: true }, tools: el(".tools") });
    this.outbox = new Outbox(data.key, () => {});
    this.blocker = new Blocker(this, (gesture) => this.pick(gesture));
    const canvas = el(".map", { role: "application", "aria-label": "Map of the roads" });
    this.root = viewRoot(this, ".plan-map.picker", this.tools, canvas);
    parent.append(this.root);
    const map = L.map(canvas, { zoomSnap: 0.1, minZoom: 1, maxZoom: 19, doubleClickZoom: false });
    this.map = map;
    map.attributionControl.setPrefix(false);
    this.ground = new Ground(this);
    this.surface = new Surface(map, "sites", 450);
    map.on("zoomanim zoomend", ({ type }) => {
      this.zooming = type === "zoomanim";
    });
    map.on("move zoomend resize", () => this.redraw());
    map.on("click", ({ containerPoint }) => this.blocker.click(containerPoint));
    map.on("keydown", ({ originalEvent: { key, target } }) => {
      if (key === "Enter" && target === canvas) this.blocker.click(map.getSize().divideBy(2));
    });
    this.sizes = new ResizeObserver(() => canvas.clientWidth && this.resize());
    this.sizes.observe(canvas);
  }

  resize() {
    const [west, south, east, north] = this.data.bounds;
    const bounds = L.latLngBounds([south, west], [north, east]);
    this.map.invalidateSize();
    if (!this.fitted)
      this.map.fitBounds(bounds, { padding: [70, 20], maxZoom: 14, animate: false });
    this.fitted = true;
    this.render();
  }

  close() {
    this.sizes.disconnect();
    this.outbox.rest();
    cancelAnimationFrame(this.frame);
    if (!this.closed) this.map.off("move zoomend moveend resize").remove();
    this.closed = true;
  }

  receive(data, transmit) {
    this.data = data;
    this.outbox.receive(data, transmit);
    this.ground.showTiles(data.tiles);
    this.render();
  }

  // A click on its own sign takes the block back. Those of earlier news stay.
  pick(gesture) {
    if (gesture.action !== "unblock") this.send(gesture);
    else if (gesture.name === this.data.picked) this.send(null);
    this.render();
  }

  render() {
    this.look = lookOf(this.root, this.data.looks);
    this.root.style.setProperty("--land", this.look.land);
    patch(this.tools, [this.blocker.choices(), this.blocker.flooding && this.blocker.hint()]);
    this.redraw();
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this.zooming || !this.fitted) return;
      const room = new Room(this.map.getSize());
      this.drawSites(this.surface.begin(), room, this.look);
      this.ground.draw(room, this.look);
    });
  }

  drawSites(pen, room, look) {
    const middle = this.map.getCenter().lng;
    pen.font = `600 12px ${look.font}`;
    for (const [name, [lon, lat]] of this.data.sites) {
      const turn = 360 * Math.round((middle - lon) / 360);
      const { x, y } = this.map.latLngToContainerPoint([lat, lon + turn]);
      pen.fillStyle = look.accent;
      pen.beginPath();
      pen.arc(x, y, 3.5, 0, 2 * Math.PI);
      pen.fill();
      const free = room.claim(x + 6, y - 7, pen.measureText(name).width + 8, 14);
      if (free) haloText(pen, name, x + 6, y, look.text, look.land);
    }
  }
}

export default function (component) {
  const unmount = mount(Picker, component);
  const { owner } = component.parentElement.querySelector(".view");
  owner.send = (gesture) => component.setStateValue("gesture", gesture);
  return unmount;
}

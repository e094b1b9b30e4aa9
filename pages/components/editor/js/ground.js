// What lies under the network: the offline map that the server cuts for each view, street tiles
// over it wherever they load, or a grid for a plane. With an extract, its roads and their blocks.

import { drawBlocks } from "../../roads/js/blocks.js";
import { RoadSheet } from "../../roads/js/road_sheet.js";
import { Ways } from "../../roads/js/ways.js";
import { el } from "./dom.js";
import { Surface, haloText } from "./surface.js";

const AREAS = ["land", "lakes", "islands"];
const BORDERS = ["states", "borders"];
const DETAIL_ZOOMS = 0.7;
const OPENSTREETMAP =
  '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a> contributors';

export class Ground {
  constructor(editor) {
    this.editor = editor;
    this.map = editor.map;
    this.surface = new Surface(this.map, "ground", 150);
    this.ways = new Ways(editor);
    if (editor.model.geographic) {
      this.map.attributionControl.addAttribution(editor.data.credit);
      this.map.on("moveend resize", () => this.fetch());
    }
  }

  fetch() {
    const { map, near } = this;
    const zoom = map.getZoom();
    const { lat, lng } = map.getCenter();
    const { x, y } = map.getSize();
    const covered = near?.bounds.contains(map.getBounds());
    const digest = (this.digest = this.editor.data.roads?.digest);
    const fits = covered && Math.abs(near.zoom - zoom) < DETAIL_ZOOMS && near.digest === digest;
    if (!x || fits) return;
    const view = { lon: lng, lat, zoom, width: x, height: y };
    const about = { view, world: !this.world, digest };
    this.editor.outbox.ask("ground", about, (answer) => {
      if (answer.world) this.world = this.trace(answer.world, 0);
      this.near = { ...this.trace(answer.near, zoom), digest };
      const { extract } = answer.near;
      const credits = map.attributionControl;
      if (this.extract) credits.removeAttribution(OPENSTREETMAP);
      this.extract = extract && new RoadSheet(this.editor, this.near, extract);
      if (this.extract) credits.addAttribution(OPENSTREETMAP);
      this.editor.redraw();
    });
  }

  // Paths in pixels from the sheet's own corner, which keeps the numbers small at any zoom.
  trace({ bounds: [west, south, east, north], outlines, towns }, zoom) {
    const bounds = L.latLngBounds([south, west], [north, east]);
    const corner = this.map.project(bounds.getNorthWest(), zoom);
    const size = this.map.project(bounds.getSouthEast(), zoom).subtract(corner);
    const paths = {};
    for (const [layer, lines] of Object.entries(outlines)) {
      const path = (paths[layer] = new Path2D());
      for (const line of lines) {
        line.forEach(([lon, lat], index) => {
          const { x, y } = this.map.project([lat, lon], zoom);
          path[index ? "lineTo" : "moveTo"](x - corner.x, y - corner.y);
        });
      }
    }
    return { bounds, size, zoom, paths, towns };
  }

  showTiles(tiles) {
    const wanted = this.editor.model.geographic ? tiles : null;
    if (wanted?.url === this.tileUrl) return;
    this.tileUrl = wanted?.url;
    const credits = this.map.attributionControl;
    this.tiles?.remove();
    credits.removeAttribution(this.tileCredit);
    this.tileCredit = null;
    if (!wanted) return;
    const credit = wanted.credit ? el("span", {}, wanted.credit).innerHTML : OPENSTREETMAP;
    this.tiles = L.tileLayer(wanted.url, { maxNativeZoom: 19, referrerPolicy: "origin" });
    this.tiles.once("tileload", () => credits.addAttribution((this.tileCredit = credit))).addTo(this.map);
  }

  // Blocks lie over the street tiles, so they have a canvas of their own.
  drawBlocks(blocks, look) {
    if (!blocks.length && !this.over && !this.editor.blocker?.corners.length) return;
    this.over ??= new Surface(this.map, "blocks", 460);
    const pen = this.over.begin();
    drawBlocks(pen, this.map, blocks, look);
    this.editor.blocker?.drawDraft(pen, look);
  }

  draw(room, look, blocks = this.editor.data.blocks ?? []) {
    const pen = this.surface.begin();
    const { map, near, world } = this;
    const sea = this.editor.model.geographic && near;
    pen.fillStyle = sea ? look.water : look.land;
    pen.fillRect(0, 0, room.size.x, room.size.y);
    if (!this.editor.model.geographic) return this.drawGrid(pen, room.size, look);
    if (this.digest !== this.editor.data.roads?.digest) this.fetch();
    this.drawBlocks(blocks, look);
    if (!near) return;
    if (!near.bounds.contains(map.getBounds())) {
      const turn = 360 * Math.round(map.getCenter().lng / 360);
      for (const shift of [-360, 0, 360]) this.drawSheet(pen, world, turn + shift, look);
    }
    this.drawSheet(pen, near, 0, look);
    if (this.extract) {
      this.extract.draw(pen, look);
      this.drawSheet(pen, near, 0, look, true);
    }
    pen.font = `12px ${look.font}`;
    for (const [name, lon, lat] of near.towns) {
      const { x, y } = map.latLngToContainerPoint([lat, lon]);
      const { width } = pen.measureText(name);
      const side = [6, -6 - width].find((dx) => room.claim(x + dx - 10, y - 9, width + 20, 18));
      if (!side) continue;
      haloText(pen, name, x + side, y, look.town, look.land);
      pen.fillRect(x - 1.5, y - 1.5, 3, 3);
    }
  }

  drawSheet(pen, { bounds, size, zoom, paths }, shift, look, bordersOnly = false) {
    const { x, y } = this.map.latLngToContainerPoint([bounds.getNorth(), bounds.getWest() + shift]);
    const scale = this.map.getZoomScale(this.map.getZoom(), zoom);
    pen.save();
    pen.transform(scale, 0, 0, scale, x, y);
    pen.fillStyle = look.water;
    // Over an extract's roads, a solid border would pass for one of them.
    if (bordersOnly) pen.setLineDash([9, 4, 1, 4].map((length) => length / scale));
    else pen.fillRect(0, 0, size.x, size.y);
    for (const [layer, path] of Object.entries(paths)) {
      if (this.extract && BORDERS.includes(layer) !== bordersOnly) continue;
      const area = AREAS.includes(layer);
      pen.strokeStyle = area ? look.coast : look[layer];
      pen.lineWidth = (area ? 1.6 : layer === "borders" ? 1.2 : 1) / scale;
      // The fill goes over the stroke, and so hides the seam where land is cut at 180°.
      pen.stroke(path);
      pen.fillStyle = layer === "lakes" ? look.water : look.land;
      if (area) pen.fill(path);
    }
    pen.restore();
  }

  drawGrid(pen, size, look) {
    const { map } = this;
    const least = 70 / 2 ** map.getZoom();
    const power = 10 ** Math.floor(Math.log10(least));
    const step = [1, 2, 5, 10].map((times) => times * power).find((gap) => gap >= least);
    const view = map.getBounds();
    const marks = (low, high) => {
      const first = Math.ceil(low / step);
      const length = Math.floor(high / step) - first + 1;
      return Array.from({ length }, (_, n) => Number(((first + n) * step).toPrecision(12)));
    };
    pen.font = `11px ${look.font}`;
    for (const east of marks(view.getWest(), view.getEast())) {
      const { x } = map.latLngToContainerPoint([0, east]);
      pen.fillStyle = look.grid;
      pen.fillRect(x, 0, 1, size.y);
      if (x > 40) haloText(pen, east, x + 4, size.y - 10, look.town, look.land);
    }
    for (const north of marks(view.getSouth(), view.getNorth())) {
      const { y } = map.latLngToContainerPoint([north, 0]);
      pen.fillStyle = look.grid;
      pen.fillRect(0, y, size.x, 1);
      if (y < size.y - 20) haloText(pen, north, 5, y - 8, look.town, look.land);
    }
  }
}

// An extract's roads and water for one view.

import { Picture } from "./picture.js";

const STEPS = 65000;
const LINE_END = 65535;
// By rank, as in solver/roads/speeds.py: the width in pixels, and the name of the colour.
const ROAD_LOOKS = [
  [2.2, "highway"],
  [1.7, "highway"],
  [1, "coast", [5, 4]],
  [1.3, "road"],
  [1.1, "road"],
  [0.8, "street"],
  [0.6, "street", [3, 2]],
];

function unpack(text, size) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const steps = new Uint16Array(bytes.buffer);
  const path = new Path2D();
  let drawing = false;
  for (let index = 0; index < steps.length; index += 2) {
    const [x, y] = [(steps[index] * size.x) / STEPS, (steps[index + 1] * size.y) / STEPS];
    if (steps[index] !== LINE_END) path[drawing ? "lineTo" : "moveTo"](x, y);
    drawing = steps[index] !== LINE_END;
  }
  return path;
}

export class RoadSheet {
  constructor(host, { bounds, size, zoom }, { cover, waters, rivers, roads }) {
    Object.assign(this, { host, bounds, zoom });
    [this.cover, this.waters, this.rivers] = [cover, waters, rivers].map((t) => unpack(t, size));
    this.roads = roads.map((text) => unpack(text, size));
    this.picture = new Picture(host);
  }

  draw(pen, look) {
    this.picture.draw(pen, [look.dark], (painter) => this.paint(painter, look));
  }

  paint(pen, look) {
    const { map } = this.host;
    const zoom = map.getZoom();
    const corner = map.latLngToContainerPoint(this.bounds.getNorthWest());
    const scale = map.getZoomScale(zoom, this.zoom);
    pen.transform(scale, 0, 0, scale, corner.x, corner.y);
    const near = Math.min(2.6, Math.max(0.75, 1.3 ** (zoom - 12)));
    const stroke = (path, width, colour, dashes = []) => {
      Object.assign(pen, { lineWidth: (width * near) / scale, strokeStyle: look[colour] });
      pen.setLineDash(dashes.map((length) => (length * near) / scale));
      pen.stroke(path);
    };
    pen.fillStyle = look.land;
    pen.fill(this.cover);
    stroke(this.rivers, 1.3, "coast");
    // The outline closes the seam between the extract's sea and the world's.
    stroke(this.waters, 1 / near, "water");
    pen.fillStyle = look.water;
    pen.fill(this.waters);
    for (const [rank, path] of [...this.roads.entries()].reverse()) {
      stroke(path, ...ROAD_LOOKS[rank]);
    }
  }
}

// An extract's roads and water for one view. Tens of thousands of lines are too many to stroke
// for every frame, so they are painted once, and the picture moves with the map.

const STEPS = 65000;
const LINE_END = 65535;
const MARGIN = 0.4;
const REPAINT_WAIT = 90;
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
    this.picture = document.createElement("canvas");
  }

  draw(pen, look) {
    const { map } = this.host;
    if (this.painted?.dark !== look.dark) this.paint(look);
    const { area, zoom, size } = this.painted;
    clearTimeout(this.timer);
    if (zoom !== map.getZoom() || !area.contains(map.getBounds())) {
      this.timer = setTimeout(() => {
        this.painted = null;
        if (this.host.root.isConnected) this.host.redraw();
      }, REPAINT_WAIT);
    }
    const { x, y } = map.latLngToContainerPoint(area.getNorthWest());
    const scale = map.getZoomScale(map.getZoom(), zoom);
    pen.drawImage(this.picture, x, y, size.x * scale, size.y * scale);
  }

  paint(look) {
    const { map } = this.host;
    const margin = map.getSize().multiplyBy(MARGIN).round();
    const size = map.getSize().add(margin).add(margin);
    const ends = [margin.multiplyBy(-1), size.subtract(margin)];
    const area = L.latLngBounds(ends.map((point) => map.containerPointToLatLng(point)));
    const zoom = map.getZoom();
    this.painted = { area, zoom, size, dark: look.dark };

    const ratio = window.devicePixelRatio;
    Object.assign(this.picture, { width: size.x * ratio, height: size.y * ratio });
    const pen = this.picture.getContext("2d");
    const corner = map.latLngToContainerPoint(this.bounds.getNorthWest()).add(margin);
    const scale = map.getZoomScale(zoom, this.zoom);
    pen.scale(ratio, ratio);
    pen.transform(scale, 0, 0, scale, corner.x, corner.y);
    const near = Math.min(2.6, Math.max(0.75, 1.3 ** (zoom - 12)));
    const stroke = (path, width, colour, dashes = []) => {
      Object.assign(pen, { lineWidth: (width * near) / scale, strokeStyle: look[colour] });
      pen.setLineDash(dashes.map((length) => (length * near) / scale));
      pen.stroke(path);
    };
    pen.lineJoin = "round";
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

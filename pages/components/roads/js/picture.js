// Tens of thousands of lines are too many to stroke for every frame. They are painted once, a
// little beyond the view, and the picture moves with the map until that has come to rest.

export const PICTURE_MARGIN = 0.4;
const REPAINT_WAIT = 90;

export class Picture {
  constructor(host) {
    this.host = host;
    this.canvas = document.createElement("canvas");
  }

  // `paint` draws in the map's pixels. It is called again when any of the `inputs` changes.
  draw(pen, inputs, paint) {
    const { map } = this.host;
    if (!this.inputs?.every((input, index) => input === inputs[index])) this.repaint(paint);
    this.inputs = inputs;
    const { area, zoom, size } = this;
    clearTimeout(this.timer);
    if (zoom !== map.getZoom() || !area.contains(map.getBounds())) {
      this.timer = setTimeout(() => {
        this.inputs = null;
        if (this.host.root.isConnected) this.host.redraw();
      }, REPAINT_WAIT);
    }
    const { x, y } = map.latLngToContainerPoint(area.getNorthWest());
    const scale = map.getZoomScale(map.getZoom(), zoom);
    if (size.x && size.y) pen.drawImage(this.canvas, x, y, size.x * scale, size.y * scale);
  }

  repaint(paint) {
    const { map } = this.host;
    const margin = map.getSize().multiplyBy(PICTURE_MARGIN).round();
    const size = map.getSize().add(margin).add(margin);
    const ends = [margin.multiplyBy(-1), size.subtract(margin)];
    const area = L.latLngBounds(ends.map((point) => map.containerPointToLatLng(point)));
    Object.assign(this, { area, size, zoom: map.getZoom() });
    const ratio = window.devicePixelRatio;
    Object.assign(this.canvas, { width: size.x * ratio, height: size.y * ratio });
    const pen = this.canvas.getContext("2d");
    pen.scale(ratio, ratio);
    pen.translate(margin.x, margin.y);
    paint(Object.assign(pen, { lineJoin: "bevel" }));
  }
}

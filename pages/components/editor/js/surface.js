// A canvas that covers the map and is drawn afresh as the map moves. Thousands of sites are
// quick this way, and labels can be kept from overlapping.

export class Surface {
  constructor(map, pane, zIndex) {
    this.map = map;
    map.createPane(pane).style.zIndex = zIndex;
    this.canvas = L.DomUtil.create("canvas", "leaflet-zoom-animated", map.getPane(pane));
    map.on("zoomanim", ({ center, zoom }) => {
      if (!this.corner) return;
      const half = map.getSize().divideBy(2);
      const offset = map.project(this.corner, zoom).subtract(map.project(center, zoom)).add(half);
      const scale = map.getZoomScale(zoom, this.zoom);
      L.DomUtil.setTransform(this.canvas, map.containerPointToLayerPoint(offset), scale);
    });
  }

  // A cleared context, in the pixels of the map's container.
  begin() {
    const { map, canvas } = this;
    const { x, y } = map.getSize();
    const ratio = window.devicePixelRatio;
    Object.assign(canvas, { width: x * ratio, height: y * ratio });
    Object.assign(canvas.style, { width: `${x}px`, height: `${y}px` });
    L.DomUtil.setTransform(canvas, map.containerPointToLayerPoint([0, 0]), 1);
    this.corner = map.containerPointToLatLng([0, 0]);
    this.zoom = map.getZoom();
    const pen = canvas.getContext("2d");
    pen.scale(ratio, ratio);
    return Object.assign(pen, { lineJoin: "round", lineCap: "round", textBaseline: "middle" });
  }
}

// Which parts of the screen are taken, in small squares.
export class Room {
  constructor(size) {
    this.size = size;
    this.taken = new Set();
  }

  *squares(left, top, width, height) {
    for (let x = left >> 2; x <= (left + width) >> 2; x++) {
      for (let y = top >> 2; y <= (top + height) >> 2; y++) yield x * 8192 + y;
    }
  }

  take(...box) {
    for (const square of this.squares(...box)) this.taken.add(square);
  }

  // Take the box if it is free and wholly in view.
  claim(left, top, width, height) {
    if (left < 0 || top < 0 || left + width > this.size.x || top + height > this.size.y)
      return false;
    for (const square of this.squares(left, top, width, height)) {
      if (this.taken.has(square)) return false;
    }
    this.take(left, top, width, height);
    return true;
  }
}

export function haloText(pen, text, x, y, colour, halo) {
  Object.assign(pen, { fillStyle: colour, strokeStyle: halo, lineWidth: 3, textAlign: "left" });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

// Blocked roads and flooded areas: their marks on a map, and the gestures that make them.

import { el } from "../../editor/js/dom.js";

const SIGN_RADIUS = 8;
const REACH_PIXELS = 14;
const FLOOD = "#2f80d1";

function cornersOnScreen(map, corners) {
  const middle = map.getCenter().lng;
  const turn = 360 * Math.round((middle - corners[0][0]) / 360);
  return corners.map(([lon, lat]) => map.latLngToContainerPoint([lat, lon + turn]));
}

function drawOutline(pen, points, closed) {
  pen.beginPath();
  for (const { x, y } of points) pen.lineTo(x, y);
  if (closed) pen.closePath();
  Object.assign(pen, { fillStyle: `${FLOOD}40`, strokeStyle: FLOOD, lineWidth: 1.6 });
  pen.fill();
  pen.stroke();
}

// A no-entry sign, so that colour is not all that tells it.
function drawSign(pen, { x, y }, look) {
  Object.assign(pen, { fillStyle: look.late, strokeStyle: look.background, lineWidth: 1.5 });
  pen.beginPath();
  pen.arc(x, y, SIGN_RADIUS, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
  pen.fillStyle = look.background;
  pen.fillRect(x - 5, y - 1.5, 10, 3);
}

export function drawBlocks(pen, map, blocks, look) {
  for (const { corners, pending } of blocks) {
    const points = cornersOnScreen(map, corners);
    pen.globalAlpha = pending ? 0.5 : 1;
    if (points.length > 1) drawOutline(pen, points, true);
    else drawSign(pen, points[0], look);
  }
  pen.globalAlpha = 1;
}

// Turns clicks into edits for `send`: "block" and "flood" with corners, and "unblock" with a name.
export class Blocker {
  constructor(host, send) {
    Object.assign(this, { host, send, flooding: false, corners: [] });
  }

  click(point) {
    const { map, data, ground } = this.host;
    const near = (corners) => cornersOnScreen(map, corners)[0].distanceTo(point) < REACH_PIXELS;
    const { lat, lng } = map.containerPointToLatLng(point).wrap();
    if (!this.flooding) {
      const sign = data.blocks.find(({ corners }) => corners.length === 1 && near(corners));
      const reach = map.distance(
        map.containerPointToLatLng(point),
        map.containerPointToLatLng(point.add([REACH_PIXELS, 0])),
      );
      const rank = (ground.extract?.roads.length ?? 1) - 1;
      if (sign) this.send({ action: "unblock", name: sign.name });
      else this.send({ action: "block", corners: [[lng, lat]], reach, rank });
    } else if (this.corners.length > 2 && (near(this.corners) || near(this.corners.slice(-1)))) {
      this.finish();
    } else {
      this.corners.push([lng, lat]);
      this.host.render();
    }
  }

  finish() {
    const { corners } = this;
    this.corners = [];
    this.send({ action: "flood", corners });
  }

  use(flooding) {
    Object.assign(this, { flooding, corners: [] });
    this.host.render();
  }

  drawDraft(pen, look) {
    if (!this.corners.length) return;
    const points = cornersOnScreen(this.host.map, this.corners);
    drawOutline(pen, points, false);
    pen.fillStyle = look.background;
    for (const { x, y } of points) {
      pen.fillRect(x - 3.5, y - 3.5, 7, 7);
      pen.strokeRect(x - 3.5, y - 3.5, 7, 7);
    }
  }

  choices() {
    const choice = (label, flooding) => {
      const onclick = () => this.use(flooding);
      return el("button.choice", { "aria-pressed": this.flooding === flooding, onclick }, label);
    };
    return el(".choices", {}, choice("Block a road", false), choice("Flood an area", true));
  }

  // What a click will do, and the buttons that end an outline.
  hint() {
    const link = (label, onclick) => el("button.link", { onclick }, label);
    if (!this.flooding) return [el("span", {}, "Click a road or a bridge to block it.")];
    return [
      el("span", {}, "Click the corners of the flooded area."),
      this.corners.length > 2 && link("Flood it", () => this.finish()),
      this.corners.length > 0 && link("Start again", () => this.use(true)),
    ];
  }
}

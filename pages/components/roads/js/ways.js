// The ways that trips take along the roads. Each is fetched when it is first drawn.

import { PICTURE_MARGIN } from "./picture.js";

const MOST_AT_ONCE = 400;
const PIXELS_APART = 2.5;

export class Ways {
  constructor(host) {
    this.host = host;
    this.known = new Map();
    this.wanted = new Map();
    this.answered = 0;
  }

  // What the ways depend on.
  get conditions() {
    const { data } = this.host;
    if (data !== this.data) {
      this.data = data;
      this.about = { digest: data.roads?.digest, blocks: data.blocks?.map((b) => b.corners) };
      this.stamp = JSON.stringify(this.about);
    }
    return this.stamp;
  }

  // The screen points between two [lon, lat], and whether the trip is closed. Until a way under
  // new blocks has come, the old one stands in for it.
  between(from, to) {
    if (!this.host.data.roads) return { points: [] };
    const trip = [...from, ...to];
    const way = this.known.get(trip.join());
    if (way?.conditions !== this.conditions) this.want(trip);
    return { points: way ? this.onScreen(way.world) : [], closed: way?.closed };
  }

  want(trip) {
    if (this.asking || this.wanted.size >= MOST_AT_ONCE) return;
    if (!this.wanted.size) setTimeout(() => this.ask());
    this.wanted.set(trip.join(), trip);
  }

  ask() {
    const { conditions, host } = this;
    const trips = [...this.wanted.values()];
    this.wanted.clear();
    if (!host.data.roads) return;
    this.asking = true;
    host.outbox.ask("ways", { ...this.about, trips }, (answers) => {
      this.asking = false;
      this.answered++;
      for (const [index, trip] of trips.entries()) {
        const [degrees, closed] = answers[index] ?? [[], false];
        this.known.set(trip.join(), { conditions, closed, world: this.inWorld(degrees) });
      }
      host.redraw();
    });
  }

  // Pixels at zoom 0, which leaves a frame only a multiplication to do.
  inWorld(degrees) {
    return Array.from({ length: degrees.length / 2 }, (_, index) =>
      this.host.map.project([degrees[2 * index + 1], degrees[2 * index]], 0),
    );
  }

  onScreen(world) {
    const { map } = this.host;
    const scale = 2 ** map.getZoom();
    const { min } = map.getPixelBounds();
    const turns = Math.round((min.x + map.getSize().x / 2) / scale / 256 - world[0]?.x / 256);
    const size = map.getSize();
    const margin = PICTURE_MARGIN * Math.max(size.x, size.y);
    const points = [];
    let last = { x: Infinity, y: Infinity };
    for (const point of world) {
      const x = (point.x + 256 * turns) * scale - min.x;
      const y = point.y * scale - min.y;
      // Out of sight, steps may be as long as the way back into view.
      const away = (Math.max(-x, x - size.x, -y, y - size.y) - margin) / 2;
      if (Math.abs(x - last.x) + Math.abs(y - last.y) < Math.max(PIXELS_APART, away)) continue;
      last = L.point(x, y);
      points.push(last);
    }
    return points;
  }
}

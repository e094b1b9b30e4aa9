// The network on the map: routes, sites and names, and which site is under the pointer.

import { Picture } from "../../roads/js/picture.js";
import { ICONS } from "./dom.js";
import { Surface, haloText } from "./surface.js";

const GLYPHS = Object.fromEntries(Object.entries(ICONS).map(([key, d]) => [key, new Path2D(d)]));
const MOST_NAMES = 100;
const PIN_RISE = 24;

export class Markers {
  constructor(editor) {
    this.editor = editor;
    this.surface = new Surface(editor.map, "network", 450);
    this.routes = new Picture(editor);
    this.shown = [];
  }

  // The marks at a point, nearest first, or else the one that it just misses.
  allAt({ x, y }) {
    const distance = (mark) => Math.hypot(mark.x - x, mark.y - y);
    const usable = (mark) => this.editor.tool !== "route" || mark.site.table !== "dcs";
    const close = this.shown.filter((mark) => distance(mark) <= mark.radius + 5 && usable(mark));
    close.reverse().sort((a, b) => distance(a) - distance(b));
    const under = close.filter((mark) => distance(mark) <= mark.radius);
    return under.length ? under : close.slice(0, 1);
  }

  at(point) {
    const marks = this.allAt(point);
    const { tool, selected } = this.editor;
    return marks.find((mark) => tool !== "route" && mark.site.name === selected) ?? marks[0];
  }

  draw(room, look) {
    const pen = this.surface.begin();
    const marks = this.layOut(room.size);
    const { model, focusTeam: focus, hovered, selected, dragged, data, ground } = this.editor;
    const crowd = this.shown.length;
    const usual = crowd > 600 ? 0.16 : crowd > 120 && !data.roads ? 0.35 : 0.8;
    const drawRoutes = (painter) => {
      for (const team of model.teams) {
        if (team !== focus)
          this.drawRoute(painter, team, marks, focus ? usual / 4 : usual, crowd > 120 ? 1.2 : 2);
      }
      if (focus) this.drawRoute(painter, focus, marks, 1, 3);
    };
    if (!data.roads) drawRoutes(pen);
    else this.routes.draw(pen, [model, focus, dragged, ground.ways.answered], drawRoutes);
    for (const { site, foot, x, y } of this.shown.filter((mark) => mark.site.table === "teams")) {
      Object.assign(pen, { strokeStyle: site.colour, lineWidth: 2 });
      pen.stroke(new Path2D(`M${foot.x} ${foot.y}L${x} ${y}`));
      disc(pen, foot.x, foot.y, 3, site.colour, look.background, 1);
    }
    for (const mark of this.shown) {
      const { x, y, radius, site } = mark;
      const ringed = [this.editor.routeEnd ?? selected, hovered].includes(site.name);
      if (ringed) disc(pen, x, y, radius + 6, `${look.accent}33`, look.accent, 1.5);
      pen.globalAlpha = mark.faint && !ringed ? 0.55 : 1;
      this.drawSite(pen, mark, look);
      pen.globalAlpha = 1;
      room.take(x - radius + 2, y - radius + 2, 2 * radius - 4, 2 * radius - 4);
    }
    this.drawNames(pen, room, look);
  }

  // Sets `shown` to the marks in view, bottom first, and returns every mark by name.
  layOut(size) {
    const { model, map, focusTeam: focus } = this.editor;
    const inView = ({ x, y }) => x > -30 && y > -30 && x < size.x + 30 && y < size.y + 30;
    const marks = new Map();
    for (const site of model.sites.values()) {
      const foot = map.latLngToContainerPoint(this.editor.latLngOf(site));
      marks.set(site.name, { site, foot, x: foot.x, y: foot.y, stop: model.stops.get(site.name) });
    }
    const shown = [...marks.values()].filter(inView);
    const radius = shown.length > 600 ? 3 : shown.length > 150 ? 5 : shown.length > 60 ? 7 : 9;
    const bases = new Map();
    for (const mark of shown) {
      const { table } = mark.site;
      mark.numbered = Boolean(focus) && mark.stop?.team === focus && focus.route.length < 200;
      mark.faint = Boolean(focus && mark.stop) && mark.stop.team !== focus;
      mark.radius = table === "dcs" ? 11 : table === "teams" || mark.numbered ? 10 : radius;
      if (table !== "teams") continue;
      const spot = `${mark.x >> 3},${mark.y >> 3}`;
      bases.set(spot, [...(bases.get(spot) ?? []), mark]);
    }
    // Teams often share a base, or start at a DC, so their pins stand above it, side by side.
    for (const pins of bases.values()) {
      pins.forEach((pin, index) => {
        pin.x += (index - (pins.length - 1) / 2) * 22;
        pin.y -= PIN_RISE;
      });
    }
    const level = (mark) => (mark.site.table === "hospitals" ? Number(mark.numbered) : 2);
    this.shown = shown.sort((a, b) => level(a) - level(b));
    return marks;
  }

  drawRoute(pen, team, marks, opacity, width) {
    const { ground, dragged } = this.editor;
    const stops = [team.name, ...team.route].map((name) => marks.get(name));
    Object.assign(pen, { strokeStyle: team.colour, lineWidth: width, globalAlpha: opacity });
    stops.slice(1).forEach((to, index) => {
      const ends = [stops[index], to];
      const moving = ends.some(({ site }) => site.name === dragged?.name);
      const way = moving ? {} : ground.ways.between(...ends.map(({ site }) => [site.lon, site.lat]));
      const points = [ends[0].foot, ...(way.points ?? []), to.foot];
      pen.setLineDash(way.closed ? [2, 6] : []);
      pen.beginPath();
      for (const { x, y } of points) pen.lineTo(x, y);
      if (opacity >= 0.5 && !way.closed && ends[0].foot.distanceTo(to.foot) >= 48) arrow(pen, points);
      pen.stroke();
    });
    pen.setLineDash([]);
    pen.globalAlpha = 1;
  }

  drawSite(pen, { site, x, y, radius, stop, numbered }, look) {
    const figure = (number, fillStyle) => {
      const font = `700 ${number > 99 ? 9 : 12}px ${look.font}`;
      Object.assign(pen, { font, fillStyle, textAlign: "center" });
      pen.fillText(number, x, y + 0.5);
    };
    if (site.table === "dcs") {
      tile(pen, x, y, radius, look.text, look.background);
      glyph(pen, "dcs", x, y, 16, look.background, 2);
    } else if (site.table === "teams") {
      tile(pen, x, y, radius, site.colour, look.background);
      figure(site.number, site.ink);
    } else {
      const [fill, edge] = stop
        ? [stop.team.colour, look.background]
        : [look.background, look.muted];
      disc(pen, x, y, radius, fill, edge, radius > 4 ? 1.5 : 0.8);
      if (numbered) figure(stop.number, stop.team.ink);
      else if (radius > 6)
        glyph(pen, "hospitals", x, y, radius * 1.45, stop ? "#fff" : look.text, 4);
    }
    if (site.locked && radius > 6) {
      disc(pen, x + radius, y - radius + 2, 6, look.background, look.muted, 1);
      glyph(pen, "lock", x + radius, y - radius + 2, 9, look.text, 3);
    }
  }

  drawNames(pen, room, look) {
    const { selected, hovered } = this.editor;
    const rank = ({ site, numbered }) =>
      site.name === selected ? 0 : site.table !== "hospitals" ? 1 : numbered ? 2 : 3;
    const named = this.shown.filter((mark) => rank(mark) < 3 || this.shown.length <= MOST_NAMES);
    for (const { site, x, y, radius, faint } of named.sort((a, b) => rank(a) - rank(b))) {
      const letters = [...site.name];
      const text = letters.length > 26 ? `${letters.slice(0, 25).join("").trimEnd()}…` : site.name;
      pen.font = `${site.table === "hospitals" ? 500 : 700} 12px ${look.font}`;
      const { width } = pen.measureText(text);
      const gap = radius + (site.name === selected ? 9 : 4);
      const spots = [
        [gap, 0],
        [-gap - width, 0],
        [-width / 2, -gap - 6],
        [-width / 2, gap + 6],
      ];
      const spot = spots.find(([dx, dy]) => room.claim(x + dx, y + dy - 6, width, 12));
      if (!spot || site.name === hovered) continue;
      haloText(pen, text, x + spot[0], y + spot[1], faint ? look.muted : look.text, look.land);
    }
  }
}

// Half way along a line, and pointing as the line runs there on the whole.
function arrow(pen, points) {
  const middle = points.length >> 1;
  const short = points[middle - 1].distanceTo(points[middle]) < 8;
  const from = points[Math.max(0, middle - (short ? 3 : 1))];
  const to = points[Math.min(points.length - 1, middle + (short ? 2 : 0))];
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const { x, y } = points[middle - 1].add(points[middle]).divideBy(2);
  const barb = (turn) => [x - 7 * Math.cos(angle + turn), y - 7 * Math.sin(angle + turn)];
  pen.moveTo(...barb(0.55));
  pen.lineTo(x, y);
  pen.lineTo(...barb(-0.55));
}

function paint(pen, fillStyle, strokeStyle, lineWidth) {
  Object.assign(pen, { fillStyle, strokeStyle, lineWidth });
  pen.fill();
  pen.stroke();
}

function disc(pen, x, y, radius, fill, edge, width) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  paint(pen, fill, edge, width);
}

function tile(pen, x, y, radius, fill, edge) {
  pen.beginPath();
  pen.roundRect(x - radius, y - radius, 2 * radius, 2 * radius, 5);
  paint(pen, fill, edge, 1.5);
}

function glyph(pen, name, x, y, size, strokeStyle, lineWidth) {
  pen.save();
  pen.transform(size / 24, 0, 0, size / 24, x - size / 2, y - size / 2);
  Object.assign(pen, { strokeStyle, lineWidth }).stroke(GLYPHS[name]);
  pen.restore();
}

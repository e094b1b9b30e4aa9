// The plan at one hour, on a canvas over the ground: routes, shipments, sites and teams.

import { counted } from "../../editor/js/dom.js";
import { haloText, Surface } from "../../editor/js/surface.js";
import { storyLines, worstFirst } from "../../js/story.js";

// With more hospitals, all routes at once hide everything.
const MOST_WITH_ROUTES = 200;
const LONGEST_NAME = 32;
const REACH = 14;
const HIT = "#ffd84d";

export function phaseAt({ phases }, hour) {
  return phases.find(({ end }) => hour < end) ?? phases.at(-1);
}

export function stockWords({ stock }, hour) {
  const level = stock.findLast(([from]) => from <= hour)?.[1] ?? 0;
  return `${counted(Math.max(0, level), "unit")} in stock`;
}

export function isCrowded({ stops, team, data }) {
  return stops.size > MOST_WITH_ROUTES && team === null && data.teams.length > 1;
}

function shareOf(hour, begin, end) {
  return hour >= end ? 1 : Math.max(0, (hour - begin) / (end - begin));
}

// The first `share` of a line, by length.
function partOf(points, share) {
  if (share >= 1) return points;
  const lengths = points.slice(1).map((point, index) => point.distanceTo(points[index]));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [index, length] of lengths.entries()) {
    if (left < length) {
      const step = points[index + 1].subtract(points[index]).multiplyBy(left / length);
      return [...points.slice(0, index + 1), points[index].add(step)];
    }
    left -= length;
  }
  return points;
}

export class PlanLayer {
  constructor(view) {
    this.view = view;
    this.surface = new Surface(view.map, "plan", 450);
    this.marks = [];
  }

  read({ sites, geographic, middle }) {
    // A network across the antimeridian stays in one piece.
    const place = ([x, y]) => [y, geographic ? x + 360 * Math.round((middle - x) / 360) : x];
    this.sites = new Map(sites.map(([name, position]) => [name, place(position)]));
    this.positions = new Map(sites);
  }

  at(name) {
    return this.view.map.latLngToContainerPoint(this.sites.get(name));
  }

  way(from, to) {
    const ends = [from, to].map((name) => this.positions.get(name));
    return [this.at(from), ...this.view.ground.ways.between(...ends).points, this.at(to)];
  }

  markAt(point) {
    const away = (mark) => mark.point.distanceTo(point) - (mark.stop ? 2 : 0);
    const near = this.marks.filter((mark) => away(mark) < REACH);
    return near.sort((a, b) => away(a) - away(b))[0];
  }

  draw(room, look) {
    const { view } = this;
    Object.assign(this, { pen: this.surface.begin(), room, look, marks: [], hour: view.hour });
    const shown = (team) => view.team === null || team?.name === view.team;
    const teams = view.data.teams.filter(shown);
    const stops = worstFirst(view.stops).filter((s) => shown(s.team) || s === view.selected);
    const lined = new Set((isCrowded(view) ? [] : stops).map(({ name }) => name));
    for (const shipment of view.data.shipments) {
      const chosen = shipment.hospital === view.selection.name;
      if (chosen || lined.has(shipment.hospital)) this.shipment(shipment, chosen);
    }
    if (!isCrowded(view)) for (const team of teams) this.route(team);
    for (const stop of stops.toReversed()) this.hospital(stop, stops.length);
    for (const dc of view.data.dcs) {
      const about = () => [dc.name, [stockWords(dc, this.hour)]];
      this.badge("DC", this.at(dc.name), look.text, look.background, about);
    }
    if (view.selected) {
      this.hospital(view.selected, 1);
      this.name(view.selected.name, true);
    }
    const hit = stops.filter(({ name }) => view.data.highlight.includes(name));
    const named = new Set([...hit, ...view.data.dcs, ...stops.slice(0, MOST_WITH_ROUTES)]);
    // While it plays, names would dodge the moving flags.
    if (!view.playing) for (const team of teams) this.flag(team);
    for (const site of named) if (site !== view.selected) this.name(site.name);
    if (view.playing) for (const team of teams) this.flag(team);
  }

  line(points, colour, width, opacity, dashes = []) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
    // Round joins are most of the cost of a way along roads.
    pen.lineJoin = points.length > 2 ? "bevel" : "round";
    pen.setLineDash(dashes);
    pen.beginPath();
    for (const { x, y } of points) pen.lineTo(x, y);
    pen.stroke();
    pen.setLineDash([]);
    Object.assign(pen, { globalAlpha: 1, lineJoin: "round" });
  }

  dot({ x, y }, radius, fill, edge, width = 1.6) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: width });
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }

  sign(text, { x, y }, colour, size = 11) {
    const font = `700 ${size}px ${this.look.font}`;
    Object.assign(this.pen, { font, fillStyle: colour, textAlign: "center" });
    this.pen.fillText(text, x, y + 0.5);
  }

  badge(text, point, fill, ink, about) {
    const width = 10 + 6 * text.length;
    const box = [point.x - width / 2, point.y - 8, width, 16];
    this.pen.fillStyle = fill;
    this.pen.beginPath();
    this.pen.roundRect(...box, 4);
    this.pen.fill();
    this.sign(text, point, ink);
    this.room.take(...box);
    this.marks.push({ point, about });
  }

  shipment({ dc, hospital, departure, arrival, facts }, chosen) {
    const { look, hour } = this;
    const moving = hour >= departure && hour < arrival;
    if (hour < departure && !chosen) return;
    const way = this.way(dc, hospital);
    if (chosen) this.line(way, look.text, 2.2, 0.9, [6, 5]);
    else this.line(way, look.text, 1, moving ? 0.6 : 0.14);
    if (!moving) return;
    const point = partOf(way, shareOf(hour, departure, arrival)).at(-1);
    this.sign("◆", point, look.text, 14);
    this.marks.push({ point, about: () => [`${dc} to ${hospital}`, facts] });
  }

  // Faint where the team has yet to go, and strong where it has been.
  route(team) {
    for (const { origin, destination, begin, end, shares } of team.phases) {
      if (origin === destination || shares[0] === shares[1]) continue;
      const way = this.way(origin, destination);
      if (!shares[0]) this.line(way, team.colour, 1.4, 0.45);
      const share = shares[0] + (shares[1] - shares[0]) * shareOf(this.hour, begin, end);
      if (this.hour >= begin) this.line(partOf(way, share), team.colour, 2.6, 0.95);
    }
    const point = this.at(team.name);
    this.pen.fillStyle = team.colour;
    this.pen.fillRect(point.x - 4, point.y - 4, 8, 8);
    this.marks.push({ point, about: () => [`Base of ${team.name}`] });
  }

  hospital(stop, count) {
    const { look, hour, view } = this;
    const { team, name } = stop;
    const point = this.at(name);
    const late = !team || (stop.late > 0 && hour > stop.due);
    const served = team && hour >= stop.finish;
    const radius = (late ? 7.5 : 5) * (count > MOST_WITH_ROUTES ? 0.5 : count > 50 ? 0.85 : 1);
    if (view.data.highlight.includes(name)) this.dot(point, radius + 6, HIT, look.text, 0.5);
    if (stop === view.selected) this.dot(point, radius + 6, look.background, look.text, 2.5);
    const colour = isCrowded(view) ? (late ? look.late : look.muted) : team?.colour;
    this.dot(point, radius, served ? colour : look.background, late ? look.late : colour);
    if (late && radius > 5) this.sign(team ? "!" : "×", point, served ? team.ink : look.late);
    this.room.take(point.x - radius, point.y - radius, 2 * radius, 2 * radius);
    this.marks.push({ point, stop, about: () => [name, storyLines(stop)] });
  }

  // Above the team's place, so that it hides no hospital.
  flag(team) {
    const { origin, destination, begin, end, shares, doing } = phaseAt(team, this.hour);
    const share = shares[0] + (shares[1] - shares[0]) * shareOf(this.hour, begin, end);
    const point = partOf(this.way(origin, destination), share).at(-1);
    const above = point.subtract([0, 19]);
    this.line([point.subtract([0, 5]), above], team.colour, 2.5, 1);
    this.badge(String(team.number), above, team.colour, team.ink, () => [team.name, [doing]]);
  }

  name(name, always = false) {
    const { pen, look, room } = this;
    const text = name.length > LONGEST_NAME && !always ? `${name.slice(0, LONGEST_NAME)}…` : name;
    pen.font = `${always ? "700 14" : "600 12"}px ${look.font}`;
    const { width } = pen.measureText(text);
    const { x, y } = this.at(name);
    const spots = [
      [x + 17, y],
      [x - 17 - width, y],
      [x - width / 2, y + 21],
      [x - width / 2, y - 21],
    ];
    const free = spots.find(([left, middle]) => room.claim(left, middle - 6, width, 12));
    const spot = free ?? (always && spots[x + 17 + width < room.size.x ? 0 : 1]);
    if (!spot) return;
    haloText(pen, text, ...spot, look.text, look.land);
    room.take(spot[0], spot[1] - 6, width, 12);
  }
}

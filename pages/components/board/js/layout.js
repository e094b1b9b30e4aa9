// Where everything on the chart goes, in pixels from the corner of the tracks.

const MARGIN = 16;
const LANE = 17;
const WIDEST_LABEL = 380;
const WIDEST_CHART = 60000;
// Names are stacked in lanes above their bars. The first zoom needs few, and a move may add some.
const FEW_LANES = 3;
const MOST_LANES = 5;
const ZOOMS = [1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24];
// With more stops, only those near the window are drawn.
const MOST_DRAWN = 250;

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();

export function textWidth(text, font) {
  if (!widths.has(text)) {
    ruler.font = `600 12.5px ${font}`;
    widths.set(text, Math.ceil(ruler.measureText(text).width));
  }
  return widths.get(text);
}

export function placeWords({ team, after }) {
  if (team === null) return "Not served";
  return after === null ? `${team}, first` : `${team}, after ${after}`;
}

// The least zoom at which every name is shown, and most are close to their bars.
export function readableZoom(board) {
  const fits = (zoom) => {
    const labels = new Layout(board, zoom).rows.flatMap((row) => [...row.labels.values()]);
    const high = labels.filter(({ lane }) => lane >= FEW_LANES);
    return high.length <= 0.1 * labels.length && !high.some(({ crowded }) => crowded);
  };
  return ZOOMS.find(fits) ?? ZOOMS.at(-1);
}

export class Layout {
  constructor(board, zoom) {
    const { data, look } = board;
    Object.assign(this, { board, data, font: look.font, byTeam: board.view === "teams" });
    this.effects = new Map(data.preview?.effects.map((effect) => [effect.name, effect]));
    const names = this.byTeam ? data.teams : [...data.teams, ...board.stops.values()];
    const longest = Math.max(60, ...names.map(({ name }) => textWidth(name, this.font)));
    this.headWidth = Math.round(Math.min(longest + 74, board.width * (this.byTeam ? 0.21 : 0.32)));
    const across = board.width - this.headWidth;
    this.zoom = Math.min(zoom, WIDEST_CHART / across);
    this.width = Math.floor(across * this.zoom);
    this.end = data.end || 1;
    this.scale = (this.width - MARGIN - (this.byTeam ? 32 : 72)) / this.end;
    this.touch = matchMedia("(pointer: coarse)").matches;
    this.axisHeight = data.clock ? 36 : 24;
    this.batchHeight = data.panel && data.batches.length ? 24 : 0;
    this.partial = board.stops.size > MOST_DRAWN;
    const teams = data.teams.filter((team) => data.panel || team.stops.length);
    this.rows = teams.flatMap((team) => (this.byTeam ? this.teamRow(team) : this.stopRows(team)));
    this.height = this.axisHeight + this.batchHeight;
    for (const row of this.rows) {
      row.top = this.height;
      this.height += row.height;
    }
  }

  x(hour) {
    return MARGIN + hour * this.scale;
  }

  hourAt(x) {
    return (x - MARGIN) / this.scale;
  }

  teamRow(team) {
    const ends = [];
    const labels = new Map();
    for (const stop of team.stops) {
      const marked = this.effects.has(stop.name);
      const words = textWidth(stop.name, this.font) + textWidth(stop.late_text, this.font);
      const width = Math.min(WIDEST_LABEL, words + 12 + (stop.locked ? 15 : 0) + (marked ? 10 : 0));
      const left = Math.max(0, Math.min(this.x(stop.start), this.width - width));
      let lane = ends.findIndex((end) => end <= left);
      if (lane < 0) lane = ends.length;
      if (lane < MOST_LANES) ends[lane] = left + width + 4;
      labels.set(stop.name, { left, width, lane });
    }
    const lanes = Math.max(1, ends.length);
    const [barTop, barHeight] = [6 + LANE * lanes, this.touch ? 28 : 18];
    for (const label of labels.values()) {
      label.crowded = label.lane >= MOST_LANES;
      label.top = 4 + LANE * Math.min(label.lane, lanes - 1);
    }
    const height = barTop + barHeight + (this.touch ? 30 : 19);
    return { team, stops: team.stops, labels, barTop, barHeight, height };
  }

  stopRows(team) {
    const height = this.touch ? 40 : this.board.stops.size > 12 ? 26 : 34;
    const row = { team, height, barTop: 4, barHeight: height - 14 };
    return [
      { ...row, stops: [], height: this.touch ? 40 : 30 },
      ...team.stops.map((stop) => ({ ...row, stops: [stop], own: stop })),
    ];
  }

  rowOf(name) {
    return this.rows.find((row) => row.stops.some((stop) => stop.name === name));
  }

  // The places of a stop, each with its row, and its spot in that row.
  slotsFor(stop) {
    const rows = new Map(this.rows.map((row) => [(row.own ?? row.team).name, row]));
    return this.board.placesFor(stop).map((place) => {
      const { previous, next } = place;
      const row = rows.get(this.byTeam || !previous ? place.team : previous.name);
      const free = this.x(Math.max(previous?.finish ?? 0, row.team.free));
      const gap = next && this.byTeam ? this.x(next.start) - free : 24;
      const x = place.home && this.byTeam ? this.x(stop.start) : free + gap / 2;
      return { ...place, row, x, y: row.height - (this.byTeam ? (this.touch ? 15 : 10) : 0) };
    });
  }

  slotAt(stop, x, y) {
    const slots = this.slotsFor(stop);
    if (!this.byTeam) {
      const away = (slot) => Math.abs(slot.row.top + slot.y - y);
      return slots.reduce((best, slot) => (away(slot) < away(best) ? slot : best), slots[0]);
    }
    const own = slots.filter(({ row }) => y >= row.top && y < row.top + row.height);
    const middle = ({ start, finish }) => this.x((start + finish) / 2);
    return own.find(({ next }) => !next || x < middle(next));
  }
}

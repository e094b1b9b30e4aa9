// Mouse, pen and touch: drag a stop, or tap it and then tap its new place.

import { showTip, storyLines } from "../../js/story.js";
import { placeWords } from "./layout.js";

const DRAG_AFTER = 6;
const SCROLL_EDGE = 36;
const UNSERVED = { team: null, after: null };

// The nearest value of a property, from the event's target up.
function found(event, property) {
  return event.composedPath().find((node) => node.given?.[property])?.given[property];
}

function inside(node, { clientX, clientY }) {
  const { left, right, top, bottom } = node.getBoundingClientRect();
  return clientX >= left && clientX <= right && clientY >= top && clientY <= bottom;
}

export class Pointer {
  constructor(board) {
    this.board = board;
    const { root, parts } = board;
    for (const part of [parts.chart, parts.tray]) {
      part.addEventListener("pointerdown", (event) => this.down(event));
    }
    root.addEventListener("pointermove", (event) => this.moved(event));
    root.addEventListener("pointerup", (event) => this.up(event));
    root.addEventListener("pointercancel", () => this.cancel());
    root.addEventListener("pointerleave", () => showTip(parts.tip));
    parts.chart.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  down(event) {
    const { board } = this;
    const target = event.composedPath()[0];
    const scrollbar = target === board.parts.chart;
    if (event.button || !event.isPrimary || !board.layout) return;
    if (scrollbar || target.closest("button")) return;
    const handle = target.closest(".bar, .label, .head, .chip");
    const name = handle || !board.movable(board.selected) ? found(event, "stop") : null;
    this.press = { name, place: found(event, "place"), x: event.clientX, y: event.clientY };
    // On the board itself, which stays while an answer from the server redraws the stops.
    if (name) board.root.setPointerCapture(event.pointerId);
  }

  moved(event) {
    const { board, press } = this;
    if (!press || !event.buttons) return this.hover(event);
    if (!event.isPrimary) return;
    press.far ||= Math.hypot(event.clientX - press.x, event.clientY - press.y) > DRAG_AFTER;
    if (press.far && !press.name && event.pointerType === "mouse") {
      board.parts.chart.scrollBy(-event.movementX, -event.movementY);
    }
    if (!press.far || !board.movable(board.stops.get(press.name))) return;
    const first = !press.last;
    press.last = event;
    this.aim();
    if (first) this.scrollAtEdges();
  }

  aim() {
    const { board, press } = this;
    const place = this.placeAt(board.stops.get(press.name), press.last);
    board.carry(press.name, place);
    showTip(board.parts.tip, press.last, press.name, place ? [placeWords(place)] : []);
  }

  placeAt(stop, event) {
    const { board } = this;
    const { chart, tray } = board.parts;
    if (!stop) return null;
    if (inside(tray, event) && board.can("unserve") && stop.team) return UNSERVED;
    if (!inside(chart, event)) return null;
    const { left, top } = chart.firstChild.getBoundingClientRect();
    const x = event.clientX - left - board.layout.headWidth;
    return board.layout.slotAt(stop, x, event.clientY - top);
  }

  scrollAtEdges() {
    const { board, press } = this;
    if (!press?.last || !board.layout) return;
    const { chart } = board.parts;
    const { left, right, top, bottom } = chart.getBoundingClientRect();
    const push = (at, low, high) => (at < low ? -8 : at > high - SCROLL_EDGE ? 8 : 0);
    const before = [chart.scrollLeft, chart.scrollTop].join();
    if (inside(chart, press.last)) {
      const across = push(press.last.clientX, left + board.layout.headWidth, right);
      const down = push(press.last.clientY, top + board.layout.axisHeight, bottom);
      chart.scrollBy(board.layout.byTeam ? across : 0, down);
    }
    if (before !== [chart.scrollLeft, chart.scrollTop].join()) this.aim();
    requestAnimationFrame(() => this.press === press && this.scrollAtEdges());
  }

  up(event) {
    const { board, press } = this;
    if (!press || !event.isPrimary) return;
    if (press.last) {
      press.last = event;
      this.aim();
    }
    this.press = null;
    showTip(board.parts.tip);
    board.parts.chart.focus({ preventScroll: true });
    if (press.last) board.drop();
    else if (!press.far) this.tap(press, event);
    else if (board.can("move") && press.name) {
      board.refuse(`Work at ${press.name} has started, so it cannot be moved.`);
      board.render();
    }
  }

  tap({ name, place }, event) {
    const { board } = this;
    const { selected } = board;
    if (name) return board.select(name === selected?.name ? null : name);
    const nearest = place ?? (board.movable(selected) && this.placeAt(selected, event));
    // Only the line of the bars takes a stop. The room above it clears the selection.
    const row = board.layout.byTeam && nearest?.row;
    const y = event.clientY - board.parts.chart.firstChild.getBoundingClientRect().top;
    const onRoute = place || nearest === UNSERVED || (row && y >= row.top + row.barTop);
    if (onRoute) board.move(selected.name, nearest);
    else board.select(null);
  }

  cancel() {
    const dragged = this.press?.last;
    this.press = null;
    showTip(this.board.parts.tip);
    if (!dragged) return;
    this.board.carried = null;
    this.board.render();
  }

  hover(event) {
    const { board } = this;
    if (event.pointerType === "touch" || !board.layout) return;
    const stop = board.stops.get(found(event, "stop"));
    const about = stop ? [stop.name, storyLines(stop)] : (found(event, "about") ?? []);
    // The panel tells of the selected one, and a tip would hide its places.
    const told = stop && stop === board.selected && board.data.panel;
    showTip(board.parts.tip, event, ...(told ? [] : about));
  }

  wheel(event) {
    const { board } = this;
    if (!(event.ctrlKey || event.metaKey) || !board.layout) return;
    event.preventDefault();
    const anchor = event.clientX - board.parts.chart.getBoundingClientRect().left;
    board.zoom(2 ** (-Math.max(-60, Math.min(60, event.deltaY)) / 150), anchor);
  }
}

// The pointer and the keyboard.

import { toolsOf } from "./toolbar.js";

// A hand that clicks quickly is still moving. Up to this many pixels, it is a click and not a drag.
const SLIP = 8;

export function listen(editor, signal) {
  L.Draggable.mergeOptions({ clickTolerance: SLIP });
  listenToPointer(editor, signal);
  listenToWheel(editor, signal);
  guardLeaving(editor, signal);
  document.addEventListener("keydown", (event) => onKey(editor, event), { signal });
}

function listenToPointer(editor, signal) {
  const { map } = editor;
  const container = map.getContainer();
  const pointOf = (event) => map.mouseEventToContainerPoint(event);
  const onMap = (event) => container.contains(event.composedPath()[0]) && !onControl(event);
  const onControl = (event) => event.composedPath()[0].closest(".leaflet-control");
  const on = (type, handler) => window.addEventListener(type, handler, { signal, capture: true });
  let press = null;
  let lastClick = null;

  const release = () => {
    press = editor.dragged = null;
    map.dragging.enable();
    editor.redraw();
  };

  on("pointerdown", (event) => {
    if (!event.isPrimary) return release();
    if (event.button || !onMap(event)) return;
    // This also saves a field that is being typed in, while its site is still the selected one.
    container.focus({ preventScroll: true });
    const start = pointOf(event);
    const mark = editor.tool === "roads" ? null : editor.markers.at(start);
    press = { start, mark, moved: false };
    if (press.mark) map.dragging.disable();
  });

  on("pointermove", (event) => {
    if (!press) return editor.hover(onMap(event) ? editor.markers.at(pointOf(event)) : null);
    const shift = pointOf(event).subtract(press.start);
    press.moved ||= Math.abs(shift.x) + Math.abs(shift.y) >= SLIP;
    if (!press.moved || !press.mark) return;
    const position = editor.positionAt(press.mark.foot.add(shift));
    editor.dragged = { name: press.mark.site.name, ...position };
    editor.hover(null);
    editor.redraw();
  });

  on("pointerup", (event) => {
    if (!press) return;
    const { start, mark, moved } = press;
    const site = editor.model.sites.get(mark?.site.name);
    const again = lastClick?.tool === editor.tool && lastClick.start.distanceTo(start) < 3;
    const twice = again && event.timeStamp - lastClick.time < 350;
    if (editor.dragged && site) {
      const { name, ...position } = editor.dragged;
      editor.change(site, position);
    } else if (!moved && !twice) {
      editor.click(start, site);
      lastClick = { start, time: event.timeStamp, tool: editor.tool };
    }
    release();
  });

  on("pointercancel", release);
  on("keydown", (event) => event.key === "Escape" && editor.dragged && release());
}

// The wheel zooms the map, unless the page is being scrolled past it.
function listenToWheel(editor, signal) {
  let scrolled = -Infinity;
  const options = { signal, capture: true, passive: true };
  document.addEventListener("scroll", (event) => (scrolled = event.timeStamp), options);
  const letPass = (event) => event.timeStamp - scrolled < 400 && event.stopPropagation();
  editor.root.addEventListener("wheel", letPass, options);
}

// A click that leaves the page waits for the edits on their way, or the plan would lack them.
function guardLeaving({ outbox }, signal) {
  const hold = (event) => {
    const exit = event.target.closest?.("a[href], .st-key-to-plan button");
    if (!exit || !outbox.pending.length || outbox.stalled) return;
    event.preventDefault();
    event.stopPropagation();
    outbox.onEmpty = () => exit.click();
  };
  window.addEventListener("click", hold, { signal, capture: true });
  const warn = (event) => outbox.pending.length && outbox.stalled && event.preventDefault();
  window.addEventListener("beforeunload", warn, { signal });
}

function onKey(editor, event) {
  const target = event.composedPath()[0];
  const inside = editor.root.contains(target);
  const inField = target.matches("input:not([type=checkbox]), textarea, [contenteditable]");
  const key = event.key?.toLowerCase();
  if ((event.ctrlKey || event.metaKey) && !event.altKey && ["z", "y"].includes(key)) {
    // Text that is being typed has the browser's own undo.
    if (inField && (!inside || target.typing || target.type === "search")) return;
    event.preventDefault();
    editor.send({ action: key === "y" || event.shiftKey ? "redo" : "undo" });
    return;
  }
  const modified = event.ctrlKey || event.metaKey || event.altKey;
  if (modified || inField || target.matches("select") || !inside) return;
  const tool = toolsOf(editor).find((candidate) => candidate.key === key);
  const { map } = editor;
  if (tool) editor.useTool(tool.name);
  else if (key === "escape" && editor.blocker.corners.length) editor.blocker.use(true);
  else if (key === "escape")
    editor.tool === "select" ? editor.select(null) : editor.useTool("select");
  else if (["delete", "backspace"].includes(key) && editor.site && editor.tool !== "route") {
    editor.remove(editor.site);
  } else if (key === "enter" && target === map.getContainer()) {
    const centre = map.getSize().divideBy(2);
    editor.click(centre, editor.markers.at(centre)?.site);
  }
}

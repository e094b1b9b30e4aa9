// The keyboard: arrows go from stop to stop, Space picks one up and puts it down.

const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export function onKey(board, event) {
  const action = board.data.panel && actionOf(board, event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}

function actionOf(board, { key, ctrlKey, metaKey, shiftKey, altKey, target }) {
  const letter = key.toLowerCase();
  if (ctrlKey || metaKey) {
    const step = letter === "y" || shiftKey ? "redo" : "undo";
    return /^[yz]$/.test(letter) && board.can("undo") && (() => board.send(step));
  }
  if (key === "Escape") return () => stepBack(board);
  if (altKey || target !== board.parts.chart || !board.layout) return null;
  if (key in STEPS) return () => (board.carried ? aim : browse)(board, ...STEPS[key]);
  if (key === "Enter" && !board.carried && board.undecided && board.can("keep")) {
    return () => board.send("keep");
  }
  if (key === " " || key === "Enter") return () => (board.carried ? board.drop() : pickUp(board));
  if (key === "Delete" && board.can("unserve") && board.movable(board.selected)) {
    return () => board.move(board.selected.name, { team: null, after: null });
  }
  if (letter === "l") return () => board.toggleLock(board.selected);
  if (/^[-+=]$/.test(key)) return () => board.zoom(key === "-" ? 1 / 1.5 : 1.5);
  return null;
}

function stepBack(board) {
  if (board.carried) {
    board.pointer.cancel();
    board.select(board.selection.name);
  } else if (board.undecided && board.can("keep")) board.send("discard");
  else board.select(null);
}

function pickUp(board) {
  const slots = board.layout.slotsFor(board.selected);
  if (slots.length) hold(board, slots.find((slot) => slot.home) ?? slots[0]);
}

function hold(board, slot) {
  board.carry(board.selected.name, slot);
  board.scrollTo(slot.x, slot.row);
}

function aim(board, across, down) {
  const { team, after } = board.carried.place ?? {};
  const slots = board.layout.slotsFor(board.selected);
  const here = slots.find((slot) => slot.team === team && slot.after === after);
  const lines = board.data.teams.map(({ name }) => slots.filter((slot) => slot.team === name));
  const next = neighbour(board, lines, here, across, down, (slot) => slot.x);
  if (next) hold(board, next);
}

function browse(board, across, down) {
  const lines = [...board.data.teams.map((team) => team.stops), board.data.unserved];
  const here = lines.flat().find((stop) => stop.name === board.selection.name);
  const next = neighbour(board, lines, here, across, down, (stop) => stop.start ?? 0);
  if (!next) return;
  board.select(next.name);
  board.reveal(next.name);
}

// The next along a line, or the nearest on the next line. By hospital, all are on one line.
function neighbour(board, allLines, here, across, down, position) {
  const lines = board.layout.byTeam ? allLines.filter((line) => line.length) : [allLines.flat()];
  const index = lines.findIndex((line) => line.includes(here));
  if (index < 0) return lines[0]?.[0];
  if (across || !board.layout.byTeam)
    return lines[index][lines[index].indexOf(here) + across + down];
  const away = (other) => Math.abs(position(other) - position(here));
  return lines[index + down]?.reduce((best, other) => (away(other) < away(best) ? other : best));
}

// The plan as a list: the unserved first, then the late, then the rest in order of time.

import { el } from "../../editor/js/dom.js";
import { stopEntry, worstFirst } from "../../js/story.js";
import { timeText } from "../../js/times.js";

export function listOf(board) {
  const line = ({ team, start, started, locked }) => {
    const when = `${started ? "started" : "starts"} ${timeText(start, board.data.clock)}`;
    return el(".quiet", {}, `${team.name}, ${when}${locked ? ", locked" : ""}`);
  };
  return el(
    ".list",
    { key: "list" },
    worstFirst(board.stops).map((stop) => stopEntry(board, stop, stop.team && line(stop))),
  );
}

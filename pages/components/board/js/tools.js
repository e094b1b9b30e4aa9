// The bar above the chart.

import { el, iconButton } from "../../editor/js/dom.js";
import { savePicture } from "./picture.js";

const VIEWS = { teams: "By team", hospitals: "By hospital", list: "List" };

export function textButton(words, onclick, properties = {}, look = "") {
  return el(`button.plain${look}`, { onclick, ...properties }, words);
}

export function outOfSight(layout) {
  const labels = layout?.rows.flatMap((row) => [...(row.labels?.values() ?? [])]);
  if (labels?.some(({ crowded }) => crowded)) return "Zoom in for more names";
  return layout?.zoom > 1 ? "Scroll sideways for the rest" : "";
}

export function toolsOf(board) {
  const { data, layout } = board;
  const sign = (text, label, factor, disabled) => {
    const onclick = () => board.zoom(factor);
    return el("button.bare.sign", { title: label, "aria-label": label, onclick, disabled }, text);
  };
  const views = Object.entries(VIEWS).map(([view, words]) =>
    textButton(words, () => board.choose({ view }), { "aria-pressed": board.view === view }),
  );
  const step = (action, word, what) => {
    const idle = !what && !board.pending.length;
    const button = iconButton(action, word, () => board.send(action), idle);
    button.given.title = button.title = what ? `${word}: ${what}` : word;
    return button;
  };
  const waiting = board.outbox.stalled ? "Still waiting for the server…" : "Working…";
  return [
    el(".group.views", {}, views),
    el(
      `.group.zoom${outOfSight(layout) ? ".needed" : ""}`,
      { hidden: !layout },
      sign("−", "Zoom out", 1 / 1.5, layout?.zoom <= 1),
      sign("+", "Zoom in", 1.5, false),
      iconButton("fit", "Show the whole plan", () => board.choose({ zoom: 1 })),
      textButton("Picture", () => savePicture(board), { title: "Save as a picture" }, ".flat"),
    ),
    el("span.status.quiet", {}, board.pending.length ? waiting : outOfSight(layout)),
    board.can("undo") &&
      el(
        ".group",
        { hidden: !(data.undo || data.redo || data.preview || board.pending.length) },
        step("undo", "Undo", data.preview ? data.preview.moves.at(-1) : data.undo),
        step("redo", "Redo", data.redo),
      ),
    board.can("improve") &&
      textButton("Improve the rest", () => board.send("improve"), {
        disabled: board.undecided,
        title: "The solver may move every stop that is not locked. The plan never gets worse.",
      }),
  ];
}

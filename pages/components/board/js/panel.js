// The panel: a broken rule, the move that is not kept yet, and the selected hospital.

import { el, icon, iconButton } from "../../editor/js/dom.js";
import { stopEntry, storyOf, worstFirst } from "../../js/story.js";
import { placeWords } from "./layout.js";
import { outOfSight, textButton } from "./tools.js";

const LOCK_HELP = "Neither you nor the solver can then give it to another team.";
const MOST_LISTED = 30;
const EFFECTS_AT_FIRST = 2;

export function panelOf(board) {
  const { selected, data } = board;
  return [
    board.refusal && refusalOf(board),
    data.note && !data.preview && el("section.note", { key: "note" }, data.note),
    data.preview && previewOf(board, data.preview),
    selected && storyOf(selected, () => board.select(null), actionsOf(board, selected)),
    !selected && !data.preview && overviewOf(board),
  ];
}

function refusalOf(board) {
  const dismiss = () => {
    board.refuse(null);
    board.render();
  };
  return el(
    "section.refusal",
    { key: "refusal" },
    el("header", {}, el("p", {}, board.refusal), iconButton("close", "Dismiss", dismiss)),
  );
}

function previewOf(board, preview) {
  const side = (title, gains) => {
    const effects = preview.effects.filter((effect) => effect.gains === gains);
    const entries = effects.map(({ name, change, why }) =>
      el(
        "button.entry",
        { onclick: () => board.reveal(name) },
        el(
          "div",
          {},
          el("b", {}, name),
          " ",
          el(gains ? "span.gain" : "span.loss", {}, change),
          el(".quiet", {}, why),
        ),
      ),
    );
    const more = entries.splice(EFFECTS_AT_FIRST);
    return el(
      gains ? ".gainers" : ".losers",
      {},
      el("h4", {}, effects.length ? `${title} (${effects.length})` : `${title}: nobody`),
      entries,
      more.length > 0 && el("details", {}, el("summary", {}, `${more.length} more`), more),
    );
  };
  const sides = [side("▼ Who gains", true), side("▲ Who loses", false)];
  return el(
    "section.preview",
    { key: "preview" },
    el(
      "div",
      {},
      preview.moves.map((move) => el("p.moving", {}, move)),
      el(preview.trend ? `h3.${preview.trend}` : "h3", {}, preview.overall),
      el("p.proof.quiet", {}, `${preview.totals} ${preview.proof}`),
    ),
    board.can("keep") &&
      el(
        ".buttons",
        {},
        textButton("Keep", () => board.send("keep"), { title: "Enter" }, ".primary"),
        textButton("Discard", () => board.send("discard"), { title: "Escape" }),
      ),
    el(".sides", {}, preview.trend === "loss" ? sides.toReversed() : sides),
  );
}

function actionsOf(board, stop) {
  const { data } = board;
  const offers = data.offers?.hospital === stop.name && data.offers.moves;
  const asking = board.pending.some(({ action }) => action === "suggest");
  const needy = (stop.late > 0 || !stop.team) && board.movable(stop);
  const suggest = () => board.send("suggest", { name: stop.name });
  const lock = [icon("lock"), stop.locked ? "Unlock" : "Lock to its team"];
  return [
    el(
      ".buttons",
      {},
      needy &&
        board.can("suggest") &&
        !offers &&
        !data.preview &&
        textButton(asking ? "Trying moves…" : "Best moves", suggest, { disabled: asking }),
      stop.team &&
        board.can("lock") &&
        textButton(lock, () => board.toggleLock(stop), {
          disabled: board.undecided,
          title: LOCK_HELP,
        }),
    ),
    offers && offersOf(board, offers),
    stop.started && el("p.hint.quiet", {}, "Work there has started, so it stays as it is."),
    board.movable(stop) &&
      (board.layout
        ? !data.preview && el("p.hint.quiet", {}, "To move it, drag it or tap one of the dots.")
        : placeChooser(board, stop)),
  ];
}

function offersOf(board, offers) {
  return el(
    ".offers",
    {},
    el(
      "h4",
      {},
      offers.length ? "Its best moves. Tap one to see it." : "It has nowhere else to go.",
    ),
    offers.map(({ move, place, own, overall, trend }) =>
      el(
        "button.offer",
        { onclick: () => board.move(move.hospital, move) },
        el("b", {}, place),
        el("div", {}, own),
        el(trend ? `.${trend}` : ".quiet", {}, `${overall}.`),
      ),
    ),
  );
}

// In the list there is nothing to drop a stop on.
function placeChooser(board, stop) {
  const places = board.placesFor(stop).filter((place) => !place.home);
  if (board.can("unserve") && stop.team) places.push({ team: null, after: null });
  const value = ({ team, after }) => JSON.stringify({ team, after });
  const move = ({ currentTarget }) => {
    const chosen = currentTarget.previousSibling.value;
    if (chosen) board.move(stop.name, JSON.parse(chosen));
  };
  return el(
    ".buttons.chooser",
    { key: `${stop.name} ${board.data.preview?.moves}` },
    el(
      "select",
      { "aria-label": "New place" },
      el("option", { value: "" }, "Choose its new place"),
      places.map((place) => el("option", { value: value(place) }, placeWords(place))),
    ),
    textButton("Move", move),
  );
}

function overviewOf(board) {
  const { layout } = board;
  const worst = layout ? worstFirst(board.stops).filter((stop) => stop.late || !stop.team) : [];
  const how = layout ? "Drag a stop to move it, or tap it" : "Tap a hospital to move it, or";
  const hint = board.can("move") ? `${how} to see its story.` : "Tap a stop to see its story.";
  const toggle = (event) => {
    event.preventDefault();
    board.choose({ worst: !event.currentTarget.parentNode.open });
  };
  return el(
    "section.overview",
    { key: "overview" },
    el("p.quiet", {}, hint),
    worst.length > 0 &&
      el(
        "details.late",
        // The chart tells the same, unless some of it is out of sight.
        { open: board.choice.worst ?? Boolean(outOfSight(layout)) },
        el("summary", { onclick: toggle }, `Worst off (${worst.length.toLocaleString("en")})`),
        el(
          ".worst",
          {},
          worst.slice(0, MOST_LISTED).map((stop) => stopEntry(board, stop)),
          worst.length > MOST_LISTED && el("p.quiet", {}, "The others are under List."),
        ),
      ),
    layout &&
      board.can("move") &&
      el(
        "details.keys",
        {},
        el("summary", {}, "Keyboard"),
        el("p", {}, "Arrows go from stop to stop. Space picks one up, and puts it down."),
        board.can("keep") && el("p", {}, "Enter keeps a move, and Escape discards it."),
        board.can("lock") && el("p", {}, "L locks a stop. Ctrl+Z undoes, and Ctrl+Y redoes."),
      ),
  );
}

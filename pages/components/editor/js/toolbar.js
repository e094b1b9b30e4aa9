// The tools above the map, and the hint that says what a click will do.

import { badge, el, icon, iconButton } from "./dom.js";

const TOOLS = [
  { name: "select", label: "Select", key: "v", help: "Select or move a site" },
  { name: "hospitals", label: "Add hospital", key: "h", help: "Add hospitals" },
  { name: "dcs", label: "Add DC", key: "d", help: "Add distribution centres" },
  { name: "teams", label: "Add team", key: "t", help: "Add teams at their bases" },
  { name: "route", label: "Draw route", key: "r", help: "Set the order of a team's visits" },
  { name: "roads", label: "Roads", key: "b", help: "Block, flood or slow the roads" },
];

export function toolsOf(editor) {
  return TOOLS.filter(({ name }) => name !== "roads" || editor.data.roads);
}

export function tools(editor) {
  return toolsOf(editor).map(({ name, label, key, help }) => {
    const properties = {
      title: `${help} (${key.toUpperCase()})`,
      "aria-label": label,
      "aria-pressed": editor.tool === name,
      onclick: () => editor.useTool(name),
    };
    const picture = ["select", "route", "roads"].includes(name) ? icon(name) : badge(name);
    return el("button.tool", properties, picture, el("span.label", {}, label));
  });
}

export function history(editor) {
  const { pending, stalled } = editor.outbox;
  const { can_undo, can_redo } = editor.data;
  const state = !pending.length ? "Saved" : stalled ? "Not saved yet" : "Saving…";
  const step = (action) => () => editor.send({ action });
  return [
    el(`span.saved${pending.length && stalled ? ".stalled" : ""}`, { role: "status" }, state),
    iconButton("undo", "Undo (Ctrl+Z)", step("undo"), !can_undo && !pending.length),
    iconButton("redo", "Redo (Ctrl+Y)", step("redo"), !can_redo && !pending.length),
    iconButton("fit", "Show the whole network", () => editor.fit()),
  ];
}

export function hint(editor) {
  const { tool, model, site, refusal, outbox } = editor;
  if (refusal) {
    const dismiss = iconButton("close", "Dismiss", () => editor.dismiss());
    return [el(".hint.problem", { role: "alert" }, el("span", {}, refusal), dismiss)];
  }
  if (outbox.stalled && outbox.pending.length) {
    return [
      el(".hint", {}, "Waiting for the server. Your edits are kept in this tab until it answers."),
    ];
  }
  const routing = !model.teams.length
    ? "Add a team first."
    : site?.table === "teams"
      ? "Click hospitals in the order of the visits."
      : "Click the team whose route you want to draw.";
  const text = {
    hospitals: "Click the map to add hospitals.",
    dcs: "Click the map to add distribution centres.",
    teams: "Click where each team starts.",
    route: routing,
  }[tool];
  if (tool === "roads") return [el(".hint", {}, editor.blocker.hint())];
  const done = el("button.link", { onclick: () => editor.useTool("select") }, "Done");
  return [text && el(".hint", {}, el("span", {}, text), done)];
}

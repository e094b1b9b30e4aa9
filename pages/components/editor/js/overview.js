// The side panel while nothing is selected: the steps that remain, and a key to the map.

import { badge, counted, el, icon, numberBadge } from "./dom.js";
import { heading } from "./forms.js";

export function overview(editor) {
  const { model } = editor;
  const complete = ["hospitals", "dcs", "batches", "teams"].every((table) => model[table].length);
  const open = model.hospitals.length - model.stops.size;
  const teams = model.teams.map((team) => {
    const pin = numberBadge("teams", team, team.number);
    return siteRow(
      editor,
      team,
      pin,
      team.route.length ? counted(team.route.length, "stop") : "no route",
    );
  });
  const dcs = model.dcs.map((dc) =>
    siteRow(editor, dc, badge("dcs"), counted(model.units(model.batchesAt(dc), "quantity"), "unit")),
  );
  const section = (title, detail, rows) =>
    el(".rows", { hidden: !rows.length }, heading(title, detail), rows);
  const tip = "Click a site on the map to edit it, or drag it to move it.";
  return [
    el(
      ".body",
      {},
      el(
        ".rows",
        { hidden: complete },
        heading("Build the network"),
        complete ? [] : steps(editor),
      ),
      section("Teams", "", teams),
      section("Distribution centres", "", dcs),
      el(
        ".rows",
        { hidden: !model.hospitals.length },
        heading("Hospitals", `need ${counted(model.units(model.hospitals, "demand"), "unit")}`),
        model.stops.size > 0 &&
          keyRow(
            "routed",
            `${model.stops.size.toLocaleString("en")} on a route, in the team's colour`,
          ),
        open > 0 && keyRow("open", `${open.toLocaleString("en")} for the solver to place`),
      ),
      complete && model.geographic && roadsLine(editor),
      el("p.quiet", { hidden: !model.sites.size }, tip),
    ),
  ];
}

function roadsLine(editor) {
  const { roads, blocks, slowdown, timed, times_tab: tab } = editor.data;
  const link = (text, onclick) => el("button.link", { onclick }, text);
  if (!roads) {
    const now = timed ? "" : "Trips are timed as straight lines. ";
    return el("p.quiet", {}, now, link("Use real roads", () => showTab(tab)));
  }
  const damage = [
    blocks.length > 0 && counted(blocks.length, "block"),
    slowdown > 1 && `trips take ${slowdown} times as long`,
  ].filter(Boolean);
  const now = damage.length ? `Roads: ${damage.join(", ")}. ` : "Trips follow the roads. ";
  return el("p.quiet", {}, now, link("Block or slow roads", () => editor.useTool("roads")));
}

function keyRow(kind, text) {
  return el(`.row.${kind}`, {}, badge("hospitals"), el("span.name", {}, text));
}

function siteRow(editor, site, picture, detail) {
  const properties = {
    title: site.name,
    onclick: () => editor.reveal(site),
    onpointerenter: () => editor.preview(site.name),
    onpointerleave: () => editor.preview(null),
  };
  const name = el("span.name", {}, site.name);
  return el(
    "button.row",
    properties,
    picture,
    name,
    site.locked && icon("lock"),
    el("span.quiet", {}, detail),
  );
}

function steps(editor) {
  const { model } = editor;
  const link = (text, onclick) => el("button.link", { onclick }, text);
  const place = (table) => link("Place on the map", () => editor.useTool(table));
  const stock = () => (model.dcs.length ? editor.reveal(model.dcs[0]) : editor.useTool("dcs"));
  const list = link("import a list", () => showTab(editor.data.import_tab));
  const town = link("Go to a town", () => editor.search.input.focus());
  return [
    ["Find your area", model.sites.size || editor.map.getZoom() > 6, [town, ", or zoom in."]],
    ["Add hospitals", model.hospitals.length, [place("hospitals"), ", or ", list, "."]],
    ["Add distribution centres (DCs)", model.dcs.length, [place("dcs"), " where supplies arrive."]],
    [
      "Add batches of supplies",
      model.batches.length,
      [link("Select a DC", stock), " and say what arrives when."],
    ],
    ["Add medical teams", model.teams.length, [place("teams"), " where each one starts."]],
  ].map(([title, done, how], index) =>
    el(
      `.step${done ? ".done" : ""}`,
      {},
      el("span.badge", {}, done ? icon("done") : index + 1),
      el("div", {}, el("b", {}, title), !done && el("p", {}, how)),
    ),
  );
}

function showTab(label) {
  const tab = [...document.querySelectorAll("[role=tab]")].find((t) =>
    t.textContent.endsWith(label),
  );
  tab.click();
  // Until the server has drawn the tab, the page is too short to scroll that far.
  const growth = new ResizeObserver(() => tab.scrollIntoView({ behavior: "smooth", block: "center" }));
  growth.observe(tab.closest(".stTabs"));
  setTimeout(() => growth.disconnect(), 3000);
}

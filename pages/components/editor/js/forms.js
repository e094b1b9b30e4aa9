// The side panel for a selected hospital, DC or team.

import { badge, clock, counted, el, icon, iconButton, numberBadge } from "./dom.js";
import { choiceField, lockField, nameInput, numberField, numberInput } from "./fields.js";
import { ITEM } from "./model.js";
import { closureField, itemFields, moreRules, shiftField, skillFields } from "./rules.js";

export function siteForm(editor, site) {
  const form = { hospitals: hospitalForm, dcs: dcForm, teams: teamForm }[site.table];
  const colour = editor.model.stops.get(site.name)?.team.colour;
  return [
    el(
      "header",
      {},
      site.table === "teams" ? numberBadge("teams", site, site.number) : badge(site.table, colour),
      nameInput(editor, site),
      iconButton("trash", "Delete", () => editor.remove(site)),
      iconButton("close", "Close", () => editor.select(null)),
    ),
    el(
      ".body",
      {},
      el(
        "p.quiet",
        { hidden: !site.approximate },
        site.approximate && `It stands at the ${site.approximate}. Drag it to its true place.`,
      ),
      form(editor, site),
    ),
  ];
}

function position(editor, site) {
  const columns = editor.model.geographic
    ? [
        ["lat", "Latitude", "° N"],
        ["lon", "Longitude", "° E"],
      ]
    : [
        ["x", "x", ""],
        ["y", "y", ""],
      ];
  return el(
    ".pair",
    {},
    columns.map((column) => numberField(editor, site, ...column)),
  );
}

function hospitalForm(editor, site) {
  const { model } = editor;
  const stop = model.stops.get(site.name);
  const names = (rows) => rows.map((row) => row.name);
  const assign = (team) =>
    editor.send(
      team
        ? { action: "visit", team, hospital: site.name }
        : { action: "skip", hospitals: [site.name] },
    );
  return [
    el(
      ".pair",
      {},
      numberField(editor, site, "demand", model.uses(ITEM) ? "General supply" : "Demand", "units"),
      numberField(editor, site, "service_time", "Service time", "h"),
      numberField(editor, site, "due", "Due", "h", clock(site.due, model.start), "none"),
      numberField(editor, site, "weight", "Priority", "×"),
    ),
    itemFields(editor, site),
    skillFields(editor, site),
    closureField(editor, site),
    choiceField("Supplied by", site.dc, "Any DC", names(model.dcs), (dc) =>
      editor.change(site, { dc }),
    ),
    choiceField("Team", stop?.team.name, "The solver chooses", names(model.teams), assign),
    lockField(editor, site, "Lock: keep it with this team", !stop && !site.locked),
    position(editor, site),
    moreRules(editor, site),
  ];
}

function dcForm(editor, site) {
  const { model } = editor;
  const batches = model.batchesAt(site).map((batch) => ({ ...batch, table: "batches" }));
  const add = () => editor.send({ action: "add", table: "batches", row: model.newBatch(site) });
  const rows = batches.map((batch) =>
    el(
      ".batch",
      { title: clock(batch.arrival, model.start) },
      nameInput(editor, batch, "Batch name"),
      numberInput(editor, batch, "arrival", "Arrival"),
      numberInput(editor, batch, "quantity", "Quantity"),
      iconButton("close", `Delete ${batch.name}`, () => editor.remove(batch)),
      itemFields(editor, batch),
    ),
  );
  const general = model.uses(ITEM) ? "General" : "Units";
  const headings = ["Name", "Arrives (h)", general].map((text) => el("span", {}, text));
  return [
    heading("Batches of supplies", counted(model.units(batches, "quantity"), "unit")),
    el(
      ".rows",
      {},
      rows.length
        ? [el(".batch.quiet", {}, headings), rows]
        : el(
            "p.quiet",
            {},
            "Nothing arrives here yet. Add a batch for stock on hand, and one for each delivery.",
          ),
    ),
    el(`button.wide${rows.length ? "" : ".primary"}`, { onclick: add }, "Add a batch"),
    closureField(editor, site),
    position(editor, site),
    moreRules(editor, site),
  ];
}

function teamForm(editor, team) {
  const drawing = editor.tool === "route";
  const toggle = () => editor.useTool(drawing ? "select" : "route");
  const clear = () => editor.send({ action: "skip", hospitals: team.route });
  const help = drawing
    ? "Each hospital you click follows the ringed stop. Click that stop to take it off. To reorder, click the team's marker and start again."
    : team.route.length
      ? ""
      : "A route is optional: the solver places hospitals that are on none.";
  return [
    numberField(
      editor,
      team,
      "release",
      "Ready to leave",
      "h",
      clock(team.release, editor.model.start),
    ),
    shiftField(editor, team),
    skillFields(editor, team),
    lockField(editor, team, "Lock: the solver leaves this route as it is"),
    heading("Route", counted(team.route.length, "stop")),
    el(
      ".pair",
      {},
      el(
        "button.wide.primary",
        { onclick: toggle },
        icon(drawing ? "done" : "route"),
        drawing ? "Finish" : "Draw on map",
      ),
      el("button.wide", { onclick: clear, disabled: !team.route.length }, "Clear route"),
    ),
    el("p.quiet", { hidden: !help }, help),
    el(
      ".rows",
      {},
      team.route.map((name, index) => stopRow(editor, team, name, index)),
    ),
    position(editor, team),
    moreRules(editor, team),
  ];
}

function stopRow(editor, team, hospital, index) {
  const { route } = team;
  const after = (name) => () =>
    editor.send({ action: "visit", team: team.name, hospital, after: name });
  const onclick = () =>
    editor.tool === "route"
      ? editor.continueFrom(hospital)
      : editor.reveal(editor.model.sites.get(hospital));
  return el(
    `.stop${hospital === editor.routeEnd ? ".current" : ""}`,
    {},
    numberBadge("hospitals", team, index + 1),
    el("button.name", { onclick, title: hospital }, hospital),
    iconButton("up", `Visit ${hospital} earlier`, after(route[index - 2] ?? team.name), !index),
    iconButton(
      "down",
      `Visit ${hospital} later`,
      after(route[index + 1]),
      index === route.length - 1,
    ),
    iconButton("close", `Take ${hospital} off the route`, () =>
      editor.send({ action: "skip", hospitals: [hospital] }),
    ),
  );
}

export function heading(title, detail) {
  return el("h3", {}, el("span", {}, title), el("span.quiet", {}, detail));
}

// The network as the planner should see it: the server's, plus the edits still on their way.
// The server has the last word, so this only has to look right for a moment.

export const SITE_TABLES = ["hospitals", "dcs", "teams"];
// The cells that hold a row's rules, as in solver/model/rule_cells.py.
export const SKILLS = "rule:skills";
export const SHIFT = "rule:shift";
export const CLOSED_UNTIL = "rule:until";
export const ITEM = "rule:item:";

export class Model {
  constructor(network, pending) {
    Object.assign(this, network);
    for (const table of [...SITE_TABLES, "batches"])
      this[table] = this[table].map((row) => ({ ...row }));
    for (const edit of pending) this[edit.action]?.(edit);
    this.sites = new Map();
    this.stops = new Map();
    for (const table of SITE_TABLES) {
      for (const site of this[table]) this.sites.set(site.name, Object.assign(site, { table }));
    }
    const filled = (row) => Object.keys(row).filter((key) => row[key]?.length ?? row[key]);
    this.filled = new Set([...this.sites.values(), ...this.batches].flatMap(filled));
    this.items = [...this.filled]
      .filter((key) => key.startsWith(ITEM))
      .map((key) => key.slice(ITEM.length));
    this.skills = [...this.sites.values()].flatMap((site) => site[SKILLS] ?? []);
    this.teams.forEach((team, index) => {
      team.number = index + 1;
      [team.colour, team.ink] = this.colours[index % this.colours.length];
      team.route = (team.route ?? []).filter((name) => this.sites.has(name));
      team.route.forEach((name, place) => this.stops.set(name, { team, number: place + 1 }));
    });
  }

  add({ table, row }) {
    this[table].push({ ...row });
  }

  change({ table, name, fields }) {
    const row = this[table].find((other) => other.name === name);
    if (row) Object.assign(row, fields);
    if (fields.name && table !== "batches") this.follow(name, fields.name);
  }

  delete({ table, name }) {
    this[table] = this[table].filter((row) => row.name !== name);
    if (table !== "batches") this.follow(name, null);
  }

  visit({ team, hospital, after }) {
    this.skip({ hospitals: [hospital] });
    const route = this.teams.find((other) => other.name === team)?.route ?? [];
    const place = route.indexOf(after) + 1;
    route.splice(place || after === team ? place : route.length, 0, hospital);
  }

  skip({ hospitals }) {
    const gone = new Set(hospitals);
    for (const team of this.teams) team.route = (team.route ?? []).filter((h) => !gone.has(h));
  }

  follow(old, name) {
    for (const row of [...this.hospitals, ...this.batches]) if (row.dc === old) row.dc = name;
    this.batches = this.batches.filter((batch) => batch.dc);
    for (const team of this.teams) team.route = team.route?.map((h) => (h === old ? name : h));
  }

  uses(rule) {
    if (rule === ITEM) return this.items.length > 0;
    return this.filled.has(rule) || (rule === SHIFT && Boolean(this.shift));
  }

  // Units of the general supply, which is in `column`, and of every named item.
  units(rows, column) {
    const columns = [column, ...this.items.map((item) => ITEM + item)];
    return columns.reduce((sum, key) => sum + total(rows, key), 0);
  }

  batchesAt(dc) {
    return this.batches.filter((batch) => batch.dc === dc.name);
  }

  isTaken(table, name) {
    return table === "batches" ? this.batches.some((b) => b.name === name) : this.sites.has(name);
  }

  freeName(table, stem) {
    let number = this[table].length + 1;
    while (this.isTaken(table, `${stem} ${number}`)) number++;
    return `${stem} ${number}`;
  }

  // A new hospital starts like the one before it, as neighbours in a list tend to be alike.
  newSite(table, position) {
    const stem = { hospitals: "Hospital", dcs: "DC", teams: "Team" }[table];
    const { demand = 50, service_time = 2, due = 24 } = this.hospitals.at(-1) ?? {};
    const hospital = { demand, service_time, due, weight: 1 };
    const fields = { hospitals: hospital, dcs: {}, teams: { release: 0 } }[table];
    return { name: this.freeName(table, stem), ...position, ...fields };
  }

  // A new batch covers the demand that is still uncovered.
  newBatch(dc) {
    const short = (needed, held = needed) =>
      Math.max(0, Math.ceil(total(this.hospitals, needed) - total(this.batches, held) - 1e-9));
    const items = this.items.map((item) => [ITEM + item, short(ITEM + item)]);
    const last = this.batchesAt(dc).at(-1);
    return {
      name: this.freeName("batches", "Batch"),
      dc: dc.name,
      arrival: last ? Math.round(last.arrival) + 6 : 0,
      quantity: short("demand", "quantity") || (last?.quantity ?? (items.length ? 0 : 100)),
      ...Object.fromEntries(items),
    };
  }
}

function total(rows, column) {
  return rows.reduce((sum, row) => sum + (row[column] ?? 0), 0);
}

// The optional rules in a site's form. Each is out of sight until the scenario uses it, or the
// planner asks for it.

import { clock, el } from "./dom.js";
import { adder, numberField, textField } from "./fields.js";
import { CLOSED_UNTIL, ITEM, SHIFT, SKILLS } from "./model.js";

// With more items than this, a form shows only those that its row has.
const FEW_ITEMS = 6;
const OFFERS = {
  hospitals: ["Items, skills or a closure", [ITEM, SKILLS, CLOSED_UNTIL]],
  dcs: ["Items or a closure", [ITEM, CLOSED_UNTIL]],
  teams: ["A shift or skills", [SHIFT, SKILLS]],
};

function shown(editor, rule) {
  return editor.allRules || editor.model.uses(rule);
}

export function moreRules(editor, site) {
  const [label, rules] = OFFERS[site.table];
  const onclick = () => {
    editor.allRules = true;
    editor.render();
  };
  const hidden = rules.every((rule) => shown(editor, rule));
  return el("button.link.more", { onclick, hidden }, `+ ${label}`);
}

function section(editor, rule, content) {
  const hidden = !shown(editor, rule);
  return el(".rule", { hidden }, hidden ? [] : content());
}

// A name that differs only in case is the one that is there already.
function spelt(name, known) {
  return known.find((other) => other.toLowerCase() === name.toLowerCase()) ?? name;
}

export function itemFields(editor, row) {
  const { items } = editor.model;
  const wanted = (item) =>
    items.length <= FEW_ITEMS || row[ITEM + item] || editor.named.items.has(item);
  const add = (name) => {
    editor.named.items.add(spelt(name, items));
    editor.render();
  };
  const field = (item) => {
    const node = numberField(editor, row, ITEM + item, item, "units", "", "none");
    node.given.key = item;
    return node;
  };
  // In order of name, so that no field moves when another is filled in.
  const names = [...new Set([...items, ...editor.named.items])].filter(wanted).sort();
  return section(editor, ITEM, () => [
    el(".pair", { hidden: !names.length }, names.map(field)),
    (row.table === "hospitals" || editor.allRules || items.length > FEW_ITEMS) &&
      adder("Add an item", add),
  ]);
}

export function skillFields(editor, site) {
  const own = site[SKILLS] ?? [];
  const known = [...new Set([...editor.model.skills, ...editor.named.skills])].sort();
  const set = (skill, on) => {
    editor.named.skills.add(skill);
    const others = own.filter((other) => other !== skill);
    editor.change(site, { [SKILLS]: on ? [...others, skill] : others });
  };
  const box = (skill) => {
    const onchange = ({ target }) => set(skill, target.checked);
    const input = el("input", { type: "checkbox", checked: own.includes(skill), onchange });
    return el("label.check", {}, input, skill);
  };
  const title = site.table === "teams" ? "Skills" : "Needs a team with";
  return section(editor, SKILLS, () => [
    el(".ticks", { role: "group", "aria-label": title }, el("span", {}, title), known.map(box)),
    adder("Add a skill", (name) => set(spelt(name, known), true)),
  ]);
}

export function closureField(editor, site) {
  const note = clock(site[CLOSED_UNTIL], editor.model.start);
  return section(editor, CLOSED_UNTIL, () =>
    numberField(editor, site, CLOSED_UNTIL, "Closed until", "h", note, "open"),
  );
}

export function shiftField(editor, team) {
  const blank = editor.model.shift ?? "Round the clock. Or type 07:00-19:00";
  return section(editor, SHIFT, () => textField(editor, team, SHIFT, "Shift", blank));
}

// Inputs that save one cell of a row when they are left, or on Enter.

import { el } from "./dom.js";

// `read` gives [value, problem]. A problem shows at the input, and nothing is saved.
function cellInput(editor, row, column, properties, read) {
  const oninput = ({ target }) => {
    target.typing = true;
    target.setCustomValidity("");
  };
  const save = ({ target }) => {
    if (!target.typing) return;
    const [value, problem] = read(target.value);
    target.setCustomValidity(problem ?? "");
    if (problem) return editor.refuse(`${row.name}, ${properties["aria-label"]}: ${problem}`);
    target.typing = false;
    if (value === row[column]) editor.dismiss();
    else editor.change(row, { [column]: value });
  };
  const onkeydown = (event) => {
    if (event.key === "Enter" && !event.isComposing) save(event);
    if (event.key !== "Escape") return;
    Object.assign(event.target, { typing: false }).setCustomValidity("");
    editor.dismiss();
  };
  return el("input", { ...properties, value: row[column], oninput, onblur: save, onkeydown });
}

export function nameInput(editor, row, label = "Name") {
  return cellInput(editor, row, "name", { "aria-label": label, maxLength: 500 }, (text) => {
    const name = text.trim();
    if (!name) return [name, "It is empty. Fill it in."];
    const taken = name !== row.name && editor.model.isTaken(row.table, name);
    return [name, taken ? `"${name}" is already used. Give each its own name.` : null];
  });
}

// Not type=number: browsers drop a decimal comma from it in silence, and turn 2,5 into 25.
export function numberInput(editor, row, column, label) {
  return cellInput(editor, row, column, { "aria-label": label, inputMode: "decimal" }, (text) => {
    const plain = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim());
    const usable = plain && Number.isFinite(Number(text));
    return [
      Number(text),
      usable ? null : `"${text}" is not a number. Enter a plain one, such as 2.5.`,
    ];
  });
}

export function numberField(editor, row, column, label, unit, note) {
  const input = numberInput(editor, row, column, label);
  return field(label, el("span.unit", {}, input, el("span", {}, unit)), note);
}

export function choiceField(label, value, blank, names, onChoice) {
  const options = ["", ...names].map((name) => el("option", { value: name }, name || blank));
  const onchange = ({ target }) => onChoice(target.value || null);
  const select = el("select", { "aria-label": label, onchange }, options);
  select.value = select.given.value = value ?? "";
  return field(label, select);
}

export function lockField(editor, site, label, disabled = false) {
  const onchange = ({ target }) => editor.change(site, { locked: target.checked });
  const box = el("input", { type: "checkbox", checked: Boolean(site.locked), disabled, onchange });
  return el("label.check", {}, box, label);
}

function field(label, control, note) {
  return el("label.field", {}, el("span", {}, label, el("span.note", {}, note)), control);
}

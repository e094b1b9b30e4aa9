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
    if (value === (row[column] ?? null)) editor.dismiss();
    else editor.change(row, { [column]: value });
  };
  const onkeydown = (event) => {
    if (event.key === "Enter" && !event.isComposing) save(event);
    if (event.key !== "Escape") return;
    Object.assign(event.target, { typing: false }).setCustomValidity("");
    editor.dismiss();
  };
  const value = row[column] ?? "";
  return el("input", { ...properties, value, oninput, onblur: save, onkeydown });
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
// It may be left empty if there is a `blank` to say what that means.
export function numberInput(editor, row, column, label, blank = "") {
  const properties = { "aria-label": label, inputMode: "decimal", placeholder: blank };
  return cellInput(editor, row, column, properties, (text) => {
    if (blank && !text.trim()) return [null, null];
    const plain = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim());
    const usable = plain && Number.isFinite(Number(text));
    return [
      Number(text),
      usable ? null : `"${text}" is not a number. Enter a plain one, such as 2.5.`,
    ];
  });
}

export function numberField(editor, row, column, label, unit, note, blank) {
  const input = numberInput(editor, row, column, label, blank);
  return field(label, el("span.unit", {}, input, el("span", {}, unit)), note);
}

export function textField(editor, row, column, label, blank) {
  const properties = { "aria-label": label, placeholder: blank };
  const read = (text) => [text.trim() || null, null];
  return field(label, cellInput(editor, row, column, properties, read));
}

// Takes a new name on Enter, or when it is left.
export function adder(label, onName) {
  const take = ({ target }) => {
    const name = target.value.trim().replace(/\s+/g, " ");
    target.value = "";
    if (name) onName(name);
  };
  const onkeydown = (event) => event.key === "Enter" && !event.isComposing && take(event);
  const properties = { "aria-label": label, placeholder: `+ ${label}`, maxLength: 500 };
  return el("input.adder", { ...properties, key: label, onblur: take, onkeydown });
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
  const title = el("span", {}, el("span.name", {}, label), el("span.note", {}, note));
  return el("label.field", {}, title, control);
}

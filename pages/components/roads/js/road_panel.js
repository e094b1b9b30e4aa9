// The editor's side panel for roads: the slowdown, the blocks, and what they do to the plan.

import { el, iconButton } from "../../editor/js/dom.js";
import { heading } from "../../editor/js/forms.js";

const COST_WAIT = 600;
const MOST_CUT_OFF = 12;

export class RoadPanel {
  constructor(editor) {
    this.editor = editor;
  }

  draw() {
    const { editor } = this;
    const { blocks, version } = editor.data;
    const busy = editor.outbox.pending.length > 0;
    if (blocks.length && !busy && this.asked !== version) this.ask(version);
    const known = !busy && this.effect?.version === version;
    const close = iconButton("close", "Close", () => editor.useTool("select"));
    return [
      el("header", {}, el("b.name", {}, "Roads"), close),
      el(
        ".body",
        {},
        editor.blocker.choices(),
        this.slowdown(),
        el(
          ".effects",
          { role: "status" },
          (busy || (blocks.length > 0 && !known)) && el("p.quiet", {}, "Working out the times…"),
          blocks.length > 0 && known && this.effects(),
        ),
        el(
          ".rows",
          { hidden: !blocks.length },
          heading("Blocked", blocks.length),
          blocks.map((block) => this.blockRow(block)),
        ),
      ),
    ];
  }

  // The cost comes from a background job, so it is asked for again until it is there.
  ask(version) {
    const { editor } = this;
    this.asked = version;
    clearTimeout(this.timer);
    setTimeout(() =>
      editor.outbox.ask("effect", null, (effect) => {
        this.effect = effect;
        if (effect && !effect.cost) {
          this.timer = setTimeout(() => {
            this.asked = null;
            if (editor.root.isConnected) editor.render();
          }, COST_WAIT);
        }
        setTimeout(() => editor.render());
      }),
    );
  }

  slowdown() {
    const { editor } = this;
    const sent = editor.outbox.pending.findLast(({ action }) => action === "slow");
    const times = this.sliding ?? sent?.times ?? editor.data.slowdown;
    const oninput = ({ target }) => {
      this.sliding = Number(target.value);
      editor.render();
    };
    const onchange = ({ target }) => {
      this.sliding = null;
      editor.send({ action: "slow", times: Number(target.value) });
    };
    const range = { type: "range", min: 1, max: Math.max(4, times), step: 0.1, value: times };
    const note = times === 1 ? "normal speeds" : `trips take ${times} times as long`;
    return el(
      "label.field",
      {},
      el("span", {}, el("span.name", {}, "Slow all roads"), el("span.note", {}, note)),
      el("input", { ...range, "aria-label": "Slow all roads", oninput, onchange }),
    );
  }

  effects() {
    const { editor } = this;
    const { cut_off: apart, trips, cost } = this.effect;
    const show = (name) => () => {
      const site = editor.model.sites.get(name);
      if (site) editor.map.panTo(editor.latLngOf(site));
    };
    const names = apart
      .slice(0, MOST_CUT_OFF)
      .map((name) => el("button.link", { onclick: show(name) }, name));
    const more = apart.length - names.length;
    return [
      heading(apart.length ? "Cut off" : "Nobody is cut off", apart.length || ""),
      el(".apart", { hidden: !apart.length }, names, more > 0 && `and ${more} more`),
      heading("What it costs", ""),
      cost ? cost.map((line) => el("p", {}, line)) : el("p.quiet", {}, "Planning again…"),
      trips.map((line) => el("p.quiet", {}, line)),
    ];
  }

  blockRow({ name, corners }) {
    const { editor } = this;
    const show = () =>
      editor.map.panTo(L.latLngBounds(corners.map(([x, y]) => [y, x])).getCenter());
    return el(
      ".stop",
      {},
      el("button.name", { title: name, onclick: show }, name),
      iconButton("trash", `Lift ${name}`, () => editor.send({ action: "unblock", name })),
    );
  }
}

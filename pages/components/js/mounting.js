// What the board and the plan map do alike: live on between calls, and follow the page's theme.

import { el } from "../editor/js/dom.js";

// Streamlit calls a component whenever its data changes. `View` is made only the first time.
export function mount(View, { data, parentElement, setStateValue }) {
  const view = parentElement.querySelector(".view")?.owner ?? new View(parentElement, data);
  view.receive(data, (message) => setStateValue("message", message));
  return () => setTimeout(() => view.root.isConnected || view.close());
}

export function viewRoot(view, tag, ...children) {
  const ontransitionend = (event) => event.target === view.root && view.render();
  return el(`${tag}.view`, { owner: view, ontransitionend }, children);
}

// A change of theme causes no run on the server, so the page's own text colour tells it.
export function lookOf(root, looks) {
  const { color, fontFamily } = getComputedStyle(root);
  const dark = color.match(/\d+/)?.[0] > 127;
  const look = { ...looks.find((each) => each.dark === dark), font: fontFamily };
  root.classList.toggle("dark", dark);
  for (const name of ["accent", "muted", "late", "grid"]) {
    root.style.setProperty(`--${name}`, look[name]);
  }
  return look;
}

// The selected hospital. The server's word on it counts only until one is selected here.
export class Selection {
  constructor(outbox, name) {
    Object.assign(this, { outbox, name, told: name });
  }

  set(name) {
    if (name === this.name) return;
    this.name = name;
    this.outbox?.ask("selected", name, () => {
      this.told = name;
    });
  }

  follow(name) {
    if (name !== this.told && !this.outbox?.questions.selected) this.name = name;
    this.told = name;
  }
}

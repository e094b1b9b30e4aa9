// Elements and words. Strings only ever become text nodes, so a name cannot become markup.

export function el(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = document.createElement(name || "div");
  node.className = classes.join(" ");
  setProperties(node, properties);
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

function setProperties(node, properties) {
  node.given = properties;
  for (const [key, value] of Object.entries(properties)) {
    if (key.startsWith("aria-") || key === "role") node.setAttribute(key, value);
    else if (key !== "key" && !(key === "value" && node.typing)) node[key] = value;
  }
}

// Make `parent` hold `children`, keeping nodes where it can: focus, half-typed text and a click
// that has begun then survive an answer from the server.
export function patch(parent, children) {
  const wanted = children.flat(Infinity).filter(Boolean);
  wanted.forEach((fresh, index) => {
    const old = parent.childNodes[index];
    if (!old) parent.append(fresh);
    else if (!alike(old, fresh)) old.replaceWith(fresh);
    else if (!old.given) old.nodeValue = fresh.nodeValue;
    else {
      old.className = fresh.className;
      patch(old, [...fresh.childNodes]);
      setProperties(old, fresh.given);
    }
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function alike(a, b) {
  const shape = (node) => [node.nodeName, node.given?.key, Object.keys(node.given ?? {})].join();
  return shape(a) === shape(b) && (a.nodeName !== "svg" || a.isEqualNode(b));
}

// Strokes on a 24 by 24 grid, shared by the buttons and the markers.
export const ICONS = {
  select: "M5 3l14 8-6 2-3 6z",
  hospitals: "M12 5v14M5 12h14",
  dcs: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
  teams: "M6 21V4h12l-3 4.5 3 4.5H6",
  route:
    "M3 18a2 2 0 104 0 2 2 0 10-4 0M17 6a2 2 0 104 0 2 2 0 10-4 0M7 18h8a3 3 0 000-6H9a3 3 0 010-6h8",
  roads: "M8 3L4 21M16 3l4 18M12 4v3M12 11v3M12 18v3",
  undo: "M9 14L4 9l5-5M4 9h10a5.5 5.5 0 010 11h-3",
  redo: "M15 14l5-5-5-5M20 9H10a5.5 5.5 0 000 11h3",
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  search: "M4 11a7 7 0 1014 0 7 7 0 10-14 0M16 16l5 5",
  close: "M6 6l12 12M18 6L6 18",
  up: "M6 15l6-6 6 6",
  down: "M6 9l6 6 6-6",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13",
  lock: "M5 11h14v9H5zM8 11V8a4 4 0 018 0v3",
  unlocked: "M5 11h14v9H5zM8 11V7a4 4 0 017.7-1.5",
  done: "M5 12l5 5 9-10",
};

export function icon(name) {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", ICONS[name]);
  return svg;
}

export function iconButton(name, label, onclick, disabled = false) {
  return el("button.bare", { title: label, "aria-label": label, onclick, disabled }, icon(name));
}

export function badge(table, colour) {
  return el(`span.badge.${table}`, { style: colour ? `background:${colour}` : "" }, icon(table));
}

export function numberBadge(table, team, number) {
  return el(
    `span.badge.${table}`,
    { style: `background:${team.colour};color:${team.ink}` },
    number,
  );
}

export function counted(amount, noun, plural = `${noun}s`) {
  const figure = amount.toLocaleString("en", { maximumFractionDigits: 2 });
  return `${figure} ${amount === 1 ? noun : plural}`;
}

// The clock time of an hour. Empty with no start, or in a zone that this browser does not know.
export function clock(hour, start) {
  if (!start || !Number.isFinite(hour)) return "";
  const when = new Date(start.seconds * 1000 + Math.round(hour * 60) * 60000);
  const show = (parts) => when.toLocaleString("en-US", { timeZone: start.zone, ...parts });
  try {
    const day = [{ weekday: "short" }, { day: "numeric" }, { month: "short" }];
    return [...day, { timeStyle: "short", hourCycle: "h23" }].map(show).join(" ");
  } catch {
    return "";
  }
}

// Kept for the life of the tab. A browser that refuses storage only loses that convenience.
export function recall(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key));
  } catch {
    return null;
  }
}

export function remember(key, value) {
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch {}
}

// The whole chart and its key as a PNG file, from the very elements that draw them.

import { el } from "../../editor/js/dom.js";
import { chartOf, keyOf, trayOf } from "./chart.js";

const INHERITED = ["background-color", "text-color", "border-color", "secondary-background-color"];
const LONGEST_SIDE = 16000;

export async function savePicture(board) {
  const { root, layout } = board;
  const partial = layout.partial;
  layout.partial = false;
  const copy = el(`.view.board.still`, {}, trayOf(board), chartOf(board));
  layout.partial = partial;
  copy.append(el(".key", {}, keyOf(board)));
  copy.style.cssText = `${root.style.cssText};width:${layout.headWidth + layout.width + 2}px`;
  for (const name of [...INHERITED, "font"].map((each) => `--st-${each}`)) {
    copy.style.setProperty(name, getComputedStyle(root).getPropertyValue(name));
  }
  // A picture cannot load the page's font.
  copy.style.fontFamily = "Arial Narrow, Arial, sans-serif";
  const shadow = root.getRootNode();
  root.after(copy);
  const { offsetWidth: width, offsetHeight: height } = copy;
  const sheets = [...shadow.styleSheets, ...shadow.adoptedStyleSheets];
  const rules = sheets.flatMap((sheet) => [...sheet.cssRules].map((rule) => rule.cssText));
  copy.prepend(el("style", {}, rules.join("\n")));
  const markup = new XMLSerializer().serializeToString(copy);
  copy.remove();

  const size = `width="${width}" height="${height}"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size} style="all:initial;width:${width}px;height:${height}px"><foreignObject ${size}>${markup}</foreignObject></svg>`;
  const image = el("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const scale = Math.min(2, LONGEST_SIDE / Math.max(width, height));
  const canvas = el("canvas", { width: width * scale, height: height * scale });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  el("a", { href: canvas.toDataURL(), download: "schedule.png" }).click();
}

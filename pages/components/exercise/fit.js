// Nobody can scroll a projector, so the letters shrink until each part ends on the screen.
export default function ({ parentElement }) {
  const wall = parentElement.closest(".st-key-wall");
  const fit = () => {
    const scrolled = wall.closest("[data-testid=stMain]")?.scrollTop ?? 0;
    for (const part of wall.querySelectorAll(".fit")) {
      for (let size = 1; size > 0.3; size *= 0.96) {
        part.style.fontSize = `${size}em`;
        if (part.getBoundingClientRect().bottom + scrolled <= 0.98 * innerHeight) break;
      }
    }
  };
  const watcher = new ResizeObserver(() => requestAnimationFrame(fit));
  watcher.observe(wall);
  watcher.observe(document.body);
  return () => watcher.disconnect();
}

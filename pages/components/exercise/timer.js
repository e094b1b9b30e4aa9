// The round's timer. It is given the seconds that are left, as the browser's clock may be wrong.
export default function ({ data, parentElement }) {
  const face = parentElement.querySelector(".timer") ?? document.createElement("div");
  const given = performance.now();
  face.setAttribute("role", "timer");
  parentElement.append(face);

  function draw() {
    const passed = data.running ? (performance.now() - given) / 1000 : 0;
    const left = Math.max(0, Math.ceil(data.seconds - passed));
    const state = left === 0 ? "over" : !data.running ? "paused" : left <= 30 ? "soon" : "";
    const digits = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    face.className = `timer ${state}`;
    face.hidden = data.seconds === null;
    face.textContent = left === 0 ? "Time is up" : digits;
  }

  draw();
  clearInterval(face.ticker);
  face.ticker = setInterval(draw, 250);
  return () => clearInterval(face.ticker);
}

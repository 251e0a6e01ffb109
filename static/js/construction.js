// Lets an engineer drag a construction's handles. Dropping one fills in its boxes, and tries it.

const chart = document.querySelector("[data-frame]");
const svg = chart.querySelector("svg");
const form = document.querySelector("#construction");
const { box, x, y, scale } = JSON.parse(chart.dataset.frame);
const [left, top, right, bottom] = box;

const within = (value, low, high) => Math.min(Math.max(value, low), high);
const typed = (value) => String(Number(value.toPrecision(4)));

function across(share) {
  if (scale === "log") return x[0] * (x[1] / x[0]) ** share;
  return x[0] + (scale === "root" ? share ** 2 : share) * (x[1] - x[0]);
}

for (const handle of svg.querySelectorAll("[data-handle]")) {
  let hasMoved = false;
  handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
  handle.addEventListener("pointermove", (event) => {
    if (!handle.hasPointerCapture(event.pointerId)) return;
    const spot = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const [cx, cy] = [within(spot.x, left, right), within(spot.y, top, bottom)];
    handle.setAttribute("cx", cx);
    handle.setAttribute("cy", cy);
    form.elements[`${handle.dataset.handle}_x`].value = typed(across((cx - left) / (right - left)));
    form.elements[`${handle.dataset.handle}_y`].value = typed(y[0] + ((bottom - cy) / (bottom - top)) * (y[1] - y[0]));
    hasMoved = true;
  });
  handle.addEventListener("pointerup", () => hasMoved && form.requestSubmit(form.elements.try));
}

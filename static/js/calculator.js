const form = document.querySelector("form.calculator");
const boxes = [...form.querySelectorAll("[data-kind]:not([data-kind=FRACTION])")];
const bareUnits = JSON.parse(document.getElementById("bare-units").textContent);

// Write out a bare number's unit on leaving its box, so that other units cannot change its meaning.
for (const box of boxes) {
  box.addEventListener("change", () => {
    if (box.placeholder && /^[^a-z]*\p{Nd}(e[-+]?\d+)?\s*$/iu.test(box.value)) {
      box.value = `${box.value.trim()} ${box.placeholder}`;
    }
  });
}

form.elements.units.addEventListener("input", (event) => {
  for (const box of boxes) box.placeholder = bareUnits[event.target.value][box.dataset.kind];
});

function markBoxesAtFault() {
  const atFault = form.querySelector("[data-at-fault]")?.dataset.atFault.split(" ") ?? [];
  for (const box of form.querySelectorAll("input")) {
    box.classList.toggle("is-invalid", atFault.includes(box.name));
  }
}
form.addEventListener("htmx:afterSwap", markBoxesAtFault);
markBoxesAtFault();

const form = document.querySelector("form.calculator");
const boxes = [...form.querySelectorAll("[data-kind]:not([data-kind=FRACTION])")];
const bareUnits = JSON.parse(document.getElementById("bare-units").textContent);

// Add the unit to a bare number on leaving its box, so that a change of units cannot alter it.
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

// Highlight the boxes that the server's refusal names.
function highlightBoxesAtFault() {
  const atFault = form.querySelector("[data-at-fault]")?.dataset.atFault.split(" ") ?? [];
  for (const box of form.querySelectorAll("input")) {
    box.classList.toggle("is-invalid", atFault.includes(box.name));
  }
}
form.addEventListener("htmx:afterSwap", highlightBoxesAtFault);
highlightBoxesAtFault();

// Watches a bench page's scripts. If one fails, the page says that nothing is being saved, and becomes
// a plain form. This file loads first and uses only old JavaScript, so that it runs where they cannot.

(function () {
  function fail(why) {
    document.documentElement.classList.add("broken");
    function say() {
      document.getElementById("script-fault").textContent = why ? "(" + why + ")" : "";
    }
    if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", say);
    else say();
  }

  // Listen in the capture phase, because the error of a script that fails to load does not bubble.
  addEventListener("error", function (event) {
    if (event.target === window || event.target.tagName === "SCRIPT") fail(event.message);
  }, true);
  addEventListener("unhandledrejection", function (event) {
    fail(event.reason && event.reason.message);
  });

  // Remove the "saved" tick from a cell as soon as its value is typed over.
  addEventListener("input", function (event) {
    const cell = event.target.closest("td.reading");
    if (cell) cell.className = "reading typed";
  }, true);
})();

// Loaded before a bench page's own scripts, and in plain old JavaScript, so that it runs where they
// cannot. If one of them fails, the page says that nothing is being saved, and becomes a plain form.

(function () {
  function fail(why) {
    document.documentElement.classList.add("broken");
    function say() {
      document.getElementById("script-fault").textContent = why ? "(" + why + ")" : "";
    }
    if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", say);
    else say();
  }

  // A script that does not load is seen only on the way down to its element.
  addEventListener("error", function (event) {
    if (event.target === window || event.target.tagName === "SCRIPT") fail(event.message);
  }, true);
  addEventListener("unhandledrejection", function (event) {
    fail(event.reason && event.reason.message);
  });

  // So that no tick stays beside a value that has been typed over.
  addEventListener("input", function (event) {
    const cell = event.target.closest("td.reading");
    if (cell) cell.className = "reading typed";
  }, true);
})();

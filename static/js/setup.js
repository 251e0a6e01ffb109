// Offers the browser's own time zone and decimal mark on the set-up page.
if (!document.querySelector(".is-invalid") && (1.5).toLocaleString().includes(",")) {
  document.querySelector("[name=decimal_mark]").value = ",";
}
const zones = document.querySelector("[name=time_zone]");
const local = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zones.value === "UTC" && [...zones.options].some((option) => option.value === local)) {
  zones.value = local;
}

"use strict";
// The driver's report: a table of stops that the inbox takes as results. It uses driver.js's stops and boxes.
function csvField(value) {
  // The apostrophe keeps a spreadsheet from running the text as a formula.
  const text = /^[=+\-@\t\r']/.test(value) ? `'${value}` : String(value);
  return `"${text.replaceAll('"', '""')}"`;
}

function reportText() {
  const {date, vehicle} = document.body.dataset;
  const untickedAs = byId("not-done").checked ? "no" : "";
  const rows = [["date", "vehicle", "seq", "site", "request", "item", "from", "pickup", "dropoff", "done", "actual", "reason"]];
  stops.forEach((stop, seq) => {
    for (const count of countsOf(stop)) {
      const {request = "", item = "", from = "", kind, planned} = count.dataset;
      const actual = countIn(count) ?? "";
      rows.push([
        date, vehicle, seq, stop.dataset.site, request, item, from,
        kind === "pickup" ? planned : 0, kind === "pickup" ? 0 : planned,
        boxes[seq].checked ? "yes" : untickedAs, actual, actual === "" ? "" : reasonOf(stop).value,
      ]);
    }
  });
  return rows.map(row => `${row.map(csvField).join(",")}\r\n`).join("");
}

function saveFile(file) {
  const link = Object.assign(document.createElement("a"), {href: URL.createObjectURL(file), download: file.name});
  link.click();
  byId("sent").textContent = `Saved as ${file.name}. Pass it on to the office.`;
}

byId("send").addEventListener("click", async () => {
  const {date, file: name} = document.body.dataset;
  const file = new File([`\ufeff${reportText()}`], `report-${date}-${name}.csv`, {type: "text/csv"});
  if (!navigator.canShare?.({files: [file]})) return saveFile(file);
  try {
    await navigator.share({files: [file], title: file.name});
    byId("sent").textContent = "Shared.";
  } catch (error) {
    if (error.name !== "AbortError") saveFile(file);
  }
});
byId("report").hidden = false;

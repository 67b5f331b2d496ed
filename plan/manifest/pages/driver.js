"use strict";
// The page is complete without this script. It adds the large card for the next stop, counts, and memory.
const stops = [...document.querySelectorAll(".stop")];
const boxes = stops.map(stop => stop.querySelector(".tick input"));
const countsOf = stop => [...stop.querySelectorAll(".count")];
const reasonOf = stop => stop.querySelector(".reason") ?? {value: ""};
const byId = id => document.getElementById(id);

// Some phones refuse storage to a page opened from a file. The address then stands in: it too outlives a reload.
const inAddress = new URLSearchParams(location.hash.slice(1));

function recall(key) {
  try {
    return inAddress.get(key) ?? history.state?.[key] ?? localStorage.getItem(key);
  } catch {
    return null;
  }
}

function remember(key, value) {
  try {
    localStorage.setItem(key, value);
    // Chromium sometimes loses what a page from a file has just stored if it is reloaded. Its history entry keeps it.
    history.replaceState({...history.state, [key]: value}, "");
    if (!inAddress.has(key)) return;
  } catch {
    // Fall through to the address.
  }
  inAddress.set(key, value);
  location.replace(`#${inAddress}`);
}

// The next stop is the first open one after the last tick, so a skipped stop does not hold the driver back.
function nextStop() {
  const ticks = boxes.map(box => box.checked);
  const afterLast = ticks.lastIndexOf(true) + 1;
  return afterLast < ticks.length ? afterLast : ticks.indexOf(false);
}

// countIn returns the whole number that the driver has typed, within the field's limits, or null.
function countIn(field) {
  if (field.value === "") return null;
  return Math.min(Math.max(Math.round(field.valueAsNumber), 0), field.max === "" ? Infinity : Number(field.max));
}

function showOutcome(stop) {
  const differing = countsOf(stop).filter(field => ![null, Number(field.dataset.planned)].includes(countIn(field)));
  const parts = differing.map(field => `${countIn(field)} of ${field.dataset.planned} ${field.dataset.item ?? ""}`.trim());
  const outcome = stop.querySelector(".outcome");
  if (outcome) outcome.textContent = parts.length ? [parts.join(", "), reasonOf(stop).value].filter(Boolean).join(" · ") : "";
}

function show() {
  const next = nextStop();
  const done = boxes.filter(box => box.checked).length;
  stops.forEach((stop, i) => {
    stop.classList.toggle("done", boxes[i].checked);
    stop.classList.toggle("next", i === next);
    showOutcome(stop);
  });
  const left = document.querySelectorAll(".visit:not(.done)").length;
  byId("progress").textContent = `${left} ${left === 1 ? "stop" : "stops"} to go`;
  byId("bar").style.width = `${100 * done / stops.length}%`;
  byId("finished").hidden = next >= 0;
}

function scrollToNext() {
  if (nextStop() !== 0) (stops[nextStop()] ?? byId("finished")).scrollIntoView();
}

// Each stop is saved under its own key, so that a new plan keeps what was recorded at the stops that it shares.
function save() {
  const record = {};
  stops.forEach((stop, i) => {
    const counts = countsOf(stop).map(countIn);
    if (counts.some(count => count !== null)) record[stop.dataset.key] = [boxes[i].checked, reasonOf(stop).value, counts];
    else if (boxes[i].checked) record[stop.dataset.key] = [true];
  });
  remember(document.body.dataset.key, JSON.stringify(record));
  show();
}

function saveTicks() {
  save();
  scrollToNext();
}

function savedRecord() {
  try {
    return JSON.parse(recall(document.body.dataset.key)) ?? {};
  } catch {
    return {};
  }
}

function offerCounts(stop, box) {
  const problem = stop.querySelector(".problem");
  if (!problem) return;
  problem.hidden = false;
  problem.querySelector(".differs").addEventListener("click", () => stop.classList.add("counting"));
  problem.querySelector(".failed").addEventListener("click", () => {
    const dropoffs = countsOf(stop).filter(field => field.dataset.kind === "dropoff");
    // A driver who did not get in has collected nothing either.
    const gotIn = dropoffs.length > 0 && !reasonOf(stop).selectedOptions[0].hasAttribute("data-shut-out");
    for (const field of gotIn ? dropoffs : countsOf(stop)) field.value = 0;
    reasonOf(stop).value ||= "Other";
    box.checked = true;
    saveTicks();
  });
  for (const field of [...countsOf(stop), reasonOf(stop)]) field.addEventListener("input", save);
}

const navigators = {
  google: to => `https://www.google.com/maps/dir/?api=1&travelmode=driving&destination=${to}`,
  apple: to => `https://maps.apple.com/?dirflg=d&daddr=${to}`,
  waze: to => `https://waze.com/ul?navigate=yes&ll=${to}`,
  geo: to => `geo:${to}?q=${to}`,
};

function useNavigator(name) {
  if (!navigators[name]) return;
  byId("navigator").value = name;
  for (const link of document.querySelectorAll(".go")) link.href = navigators[name](link.dataset.to);
}

const saved = savedRecord();
boxes.forEach((box, i) => {
  const [ticked = false, reason = "", counts = []] = saved[stops[i].dataset.key] ?? [];
  box.checked = ticked;
  reasonOf(stops[i]).value = reason;
  countsOf(stops[i]).forEach((field, line) => { field.value = counts[line] ?? ""; });
  stops[i].classList.toggle("counting", counts.length > 0);
  offerCounts(stops[i], box);
  box.addEventListener("change", saveTicks);
  // After a tick the next stop's button slides under the finger, so a double tap would tick that too.
  box.parentElement.addEventListener("click", event => {
    if (event.detail > 1) event.preventDefault();
  });
});
byId("clear").addEventListener("click", () => {
  if (!confirm("Clear all ticks and counts?")) return;
  for (const box of boxes) box.checked = false;
  for (const field of document.querySelectorAll(".count, .reason")) field.value = "";
  saveTicks();
  scrollTo(0, 0);
});
byId("navigator").addEventListener("change", event => {
  remember("nighthaul-navigator", event.target.value);
  useNavigator(event.target.value);
});
byId("progress").addEventListener("click", event => {
  event.preventDefault();
  stops[nextStop()]?.scrollIntoView();
});
// Paper lists every stop alike, whatever has been ticked.
addEventListener("beforeprint", () => {
  for (const stop of stops) stop.classList.remove("next", "done");
  document.querySelector(".warnings")?.setAttribute("open", "");
});
addEventListener("afterprint", show);

history.scrollRestoration = "manual";
byId("settings").hidden = false;
useNavigator(recall("nighthaul-navigator"));
show();
scrollToNext();

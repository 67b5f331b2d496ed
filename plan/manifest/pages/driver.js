"use strict";
// The page is complete without this script. It adds the large card for the next stop, and memory.
const stops = [...document.querySelectorAll(".stop")];
const boxes = stops.map(stop => stop.querySelector("input"));
const byId = id => document.getElementById(id);

// Some phones refuse storage to a page opened from a file. The address then stands in: it too outlives a reload.
const inAddress = new URLSearchParams(location.hash.slice(1));

function recall(key) {
  try {
    return inAddress.get(key) ?? localStorage.getItem(key);
  } catch {
    return null;
  }
}

function remember(key, value) {
  try {
    localStorage.setItem(key, value);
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

function show() {
  const next = nextStop();
  const done = boxes.filter(box => box.checked).length;
  stops.forEach((stop, i) => {
    stop.classList.toggle("done", boxes[i].checked);
    stop.classList.toggle("next", i === next);
  });
  const left = document.querySelectorAll(".visit:not(.done)").length;
  byId("progress").textContent = `${left} ${left === 1 ? "stop" : "stops"} to go`;
  byId("bar").style.width = `${100 * done / stops.length}%`;
  byId("finished").hidden = next >= 0;
}

function scrollToNext() {
  if (nextStop() !== 0) (stops[nextStop()] ?? byId("finished")).scrollIntoView();
}

function saveTicks() {
  remember(document.body.dataset.key, boxes.map(box => Number(box.checked)).join(""));
  show();
  scrollToNext();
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

const saved = recall(document.body.dataset.key) ?? "";
boxes.forEach((box, i) => {
  box.checked = saved[i] === "1";
  box.addEventListener("change", saveTicks);
  // After a tick the next stop's button slides under the finger, so a double tap would tick that too.
  box.parentElement.addEventListener("click", event => {
    if (event.detail > 1) event.preventDefault();
  });
});
byId("clear").addEventListener("click", () => {
  if (!confirm("Clear all ticks?")) return;
  for (const box of boxes) box.checked = false;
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

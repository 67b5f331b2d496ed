"use strict";
// The map is an SVG drawing in Web Mercator pixels. This script moves its viewBox, with or without Leaflet.
const frame = document.getElementById("map");
const drawing = document.getElementById("drawing");
const places = [...document.querySelectorAll("#places > g")];
const numbers = text => text.trim().split(" ").map(Number);
const wholeBox = numbers(frame.dataset.box);

function positionOf(mark) {
  const { e, f } = mark.transform.baseVal.getItem(0).matrix;
  return [e, f];
}

let pixel = 0; // the drawing's units in one screen pixel

function look(x, y, scale) {
  drawing.setAttribute("viewBox", [x, y, frame.clientWidth * scale, frame.clientHeight * scale].join(" "));
  if (scale === pixel) return;
  pixel = scale;
  // Where stations crowd, they shrink and go beneath the routes.
  const spacing = Math.sqrt(wholeBox[2] * wholeBox[3] / places.length) / pixel;
  drawing.style.setProperty("--pixel", pixel);
  drawing.style.setProperty("--mark", pixel * Math.min(Math.max(spacing / 26, 0.42), 1.2));
  document.getElementById("places")[spacing < 28 ? "after" : "before"](document.getElementById("courses"));
  declutter();
  drawing.classList.add("scaled");
}

// declutter shrinks a stop to a dot where its number would cover another, then gives each name the side that is free, if one is.
function declutter() {
  const marks = [...document.querySelectorAll(frame.closest(".one") ? ".halts.selected > g" : "#places > g:has(text)")];
  const taken = [];
  function take(left, right, y) {
    const free = !taken.some(other => other.left < right && left < other.right && Math.abs(other.y - y) < 15);
    if (free) taken.push({ left, right, y });
    return free;
  }
  // What was asked for comes first, so it is always legible.
  marks.sort((a, b) => b.classList.contains("found") - a.classList.contains("found"));
  const spots = marks.map(mark => [mark, ...positionOf(mark).map(n => n / pixel), Number(mark.dataset.half ?? 9)]);
  for (const [mark, x, y, half] of spots) mark.classList.toggle("dot", !take(x - half + 1, x + half - 1, y));
  for (const [mark, x, y, half] of spots) {
    const name = mark.lastElementChild;
    const gap = half + 3, far = gap + 6.2 * name.textContent.length;
    const side = mark.classList.contains("dot") ? 0 : take(x + gap, x + far, y) ? 1 : take(x - far, x - gap, y) ? -1 : 0;
    name.classList.toggle("covered", side === 0);
    name.setAttribute("x", side * gap);
    name.setAttribute("text-anchor", side < 0 ? "end" : "start");
  }
}

// Each kind of map returns the function that brings a box of the drawing into view.
function stillMap() {
  let shown = wholeBox;
  function show(box) {
    const [x, y, w, h] = shown = box;
    const scale = Math.max(w / (frame.clientWidth - 50), h / (frame.clientHeight - 50));
    look(x + (w - frame.clientWidth * scale) / 2, y + (h - frame.clientHeight * scale) / 2, scale);
  }
  addEventListener("resize", () => show(shown));
  return show;
}

function leafletMap() {
  const zoom = Number(frame.dataset.zoom);
  const origin = L.point(numbers(frame.dataset.origin));
  // The drawing cannot follow an animated zoom. The wheel scrolls the page until the map is clicked.
  const map = L.map(frame, { zoomAnimation: false, zoomSnap: 0.1, maxZoom: 19, scrollWheelZoom: false });
  map.on("mousedown", () => map.scrollWheelZoom.enable());
  frame.addEventListener("mouseleave", () => map.scrollWheelZoom.disable());
  map.attributionControl.setPrefix(false);
  const miles = frame.dataset.miles === "true";
  L.control.scale({ metric: !miles, imperial: miles }).addTo(map);
  map.on("move zoom resize", () => {
    const scale = map.getZoomScale(zoom);
    const corner = map.getPixelBounds().min.multiplyBy(scale).subtract(origin);
    look(corner.x, corner.y, scale);
  });
  map.whenReady(() => addTiles(map));
  const latLng = (x, y) => map.unproject(origin.add([x, y]), zoom);
  return ([x, y, w, h]) => map.invalidateSize().fitBounds([latLng(x, y), latLng(x + w, y + h)], { padding: [14, 14], animate: false });
}

function addTiles(map) {
  if (!frame.dataset.tiles) return;
  // Leaflet takes its attribution as HTML.
  const credit = document.createElement("span");
  credit.textContent = frame.dataset.attribution;
  // Leaflet throws at a placeholder that it does not know, which would take the routes down with the tiles.
  const address = frame.dataset.tiles.replace(/\{(?!(?:[zxysr]|-y)\})/g, "%7B");
  L.tileLayer(address, { attribution: credit.innerHTML, maxZoom: 19 }).addTo(map);
}

const showBox = window.L ? leafletMap() : stillMap();
showBox(wholeBox);

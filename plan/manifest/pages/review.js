// Selecting a route, finding a place, and tooltips. Users' text only ever goes into textContent and value.
const tip = document.getElementById("tip");
const courses = [...document.querySelectorAll("#courses polyline")];
let selected = -1;
let pinned = false;

// select shows one route, or all of them for -1.
function select(route) {
  selected = route;
  document.body.classList.toggle("one", route >= 0);
  for (const part of document.querySelectorAll("[data-route]")) part.classList.toggle("selected", Number(part.dataset.route) === route);
  document.querySelector("aside").scrollTop = 0;
  document.querySelector(".found")?.classList.remove("found");
  tip.hidden = true;
  point(-1);
  showBox(route >= 0 ? numbers(courses[route].dataset.box) : wholeBox);
  declutter();
}

function point(route) {
  courses.forEach((course, i) => course.classList.toggle("pointed", i === route));
}

// usualDay returns the chart of a station on the map.
function usualDay(data) {
  const chart = document.getElementById("day").content.cloneNode(true);
  for (const line of chart.querySelectorAll("polyline")) line.setAttribute("points", data[line.getAttribute("class")] ?? "");
  return chart;
}

// showTip shows the text data.tip and, for a station that has one, its chart.
function showTip(data, x, y) {
  pinned = false;
  tip.textContent = data.tip;
  if (data.with) tip.append(usualDay(data));
  tip.hidden = false;
  tip.style.left = `${scrollX + Math.max(Math.min(x + 14, document.documentElement.clientWidth - tip.offsetWidth - 6), 0)}px`;
  tip.style.top = `${scrollY + (y + tip.offsetHeight + 20 > innerHeight ? y - tip.offsetHeight - 10 : y + 14)}px`;
}

// reveal brings a mark to the middle of the map and says what it is.
function reveal(mark) {
  if (!mark) return;
  const [x, y] = positionOf(mark);
  const reach = Math.max(Math.min(wholeBox[2], wholeBox[3]) / 16, 600);
  frame.scrollIntoView({ block: "nearest" });
  document.querySelector(".found")?.classList.remove("found");
  mark.classList.add("found");
  showBox([x - reach, y - reach, 2 * reach, 2 * reach]);
  declutter();
  const { left, top, width, height } = frame.getBoundingClientRect();
  showTip(mark.dataset, left + width / 2, top + height / 2);
  pinned = true;
}

let pressed = [0, 0];
addEventListener("pointerdown", event => { pressed = [event.clientX, event.clientY]; }, true);

addEventListener("click", event => {
  const dragged = event.detail > 0 && Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]) > 5;
  const data = event.target.closest("[data-select], [data-step], [data-find], [data-seq]")?.dataset;
  if (!data || dragged && frame.contains(event.target)) return;
  if (data.find !== undefined) {
    event.preventDefault();
    select(-1);
    reveal(places.find(place => place.dataset.id === data.find));
  } else if (data.seq) {
    reveal(document.querySelector(`.halts.selected > [data-seqs~="${data.seq}"]`));
  } else {
    const route = data.step ? (selected + Number(data.step) + courses.length) % courses.length : Number(data.select || -1);
    select(route === selected && !data.step ? -1 : route);
    // The button that was pressed may now be hidden; keep the keyboard's place.
    document.querySelector(`.itinerary.selected [data-step="${data.step ?? 1}"]`)?.focus({ preventScroll: true });
    document.getElementById("routes").scrollIntoView({ block: "nearest" });
  }
});

addEventListener("keydown", event => {
  if (event.key === "Escape" && selected >= 0) select(-1);
});

function tipAtPointer(event) {
  const data = event.target.closest?.("[data-tip]")?.dataset;
  if (data?.tip) showTip(data, event.clientX, event.clientY);
  else tip.hidden = true;
}

// What was found keeps its tip until the next click, or until the pointer moves over the map.
addEventListener("pointerup", tipAtPointer);
addEventListener("pointermove", event => {
  if (!pinned || frame.contains(event.target) && (event.movementX || event.movementY)) tipAtPointer(event);
});

document.querySelectorAll(".vehicle").forEach((row, route) => {
  row.addEventListener("mouseenter", () => point(route));
  row.addEventListener("mouseleave", () => point(-1));
});

for (const choice of document.querySelectorAll("[name=when]")) {
  choice.addEventListener("change", () => { frame.dataset.when = choice.value; });
}
document.getElementById("lines")?.addEventListener("change", event => frame.classList.toggle("no-lines", !event.target.checked));

document.getElementById("enlarge").addEventListener("click", event => {
  event.target.setAttribute("aria-pressed", event.target.getAttribute("aria-pressed") !== "true");
  select(selected);
});

const nameOf = place => place.dataset.tip.split("\n")[0];
const finder = document.getElementById("find");
finder.addEventListener("focus", () => {
  document.getElementById("names").append(...places.map(nameOf).sort().map(name => new Option("", name)));
}, { once: true });
finder.addEventListener("change", () => {
  const wanted = finder.value.trim().toLowerCase();
  if (!wanted) return;
  const found = places.find(place => nameOf(place).toLowerCase() === wanted || place.dataset.id.toLowerCase() === wanted)
    ?? places.find(place => nameOf(place).toLowerCase().includes(wanted));
  const { left, bottom } = finder.getBoundingClientRect();
  if (!found) return showTip({ tip: "Nothing on the map has that name or id." }, left - 14, bottom - 10);
  select(-1);
  reveal(found);
});

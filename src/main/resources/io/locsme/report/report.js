"use strict";
// Only the chosen array is drawn, so the page stays quick with thousands. Text is never parsed as HTML.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const arrays = data.arrays.sort((a, b) => (b.warnings.length > 0) - (a.warnings.length > 0)
  || a.array_id.localeCompare(b.array_id, undefined, { numeric: true }));
const keyOf = (array) => encodeURIComponent(JSON.stringify([array.array_id, array.stream]));
const decimal = (value) => (value === null ? "–" : value.toFixed(1));
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

function add(parent, tag, text = "", attributes = {}) {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const element = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  element.textContent = text;
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  return parent.appendChild(element);
}

function ticks([low, high], steps = [1, 2, 5, 10]) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = unit * steps.find((size) => size * unit >= (high - low) / 6);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

const spread = ([low, high], values) => values.map((y, i) => [low + (high - low) * i / (values.length - 1), y]);
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

function plot(parent, { title, legend, label, unit = "dB", x, y, xSteps, ySteps, bands = [], levels = [], curves }) {
  const figure = add(parent, "figure");
  add(add(figure, "figcaption", title), "span", legend);
  const svg = add(figure, "svg", "", { viewBox: "0 0 400 260", role: "img", "aria-label": title });
  const within = (value, [low, high]) => Math.min(1, Math.max(0, (value - low) / (high - low)));
  const across = (value) => 40 + 345 * within(value, x);
  const down = (value) => 222 - 214 * within(value, y);
  for (const [from, to] of bands) {
    if (to >= x[0] && from <= x[1]) {
      add(svg, "rect", "", { class: "sector", x: across(from), y: 8, width: Math.max(1, across(to) - across(from)), height: 214 });
    }
  }
  for (const [from, to] of levels) {
    if (to >= y[0] && from <= y[1]) {
      add(svg, "rect", "", { class: "sector", x: 40, y: down(to), width: 345, height: Math.max(1, down(from) - down(to)) });
    }
  }
  for (const tick of ticks(x, xSteps)) {
    add(svg, "line", "", { class: "grid", x1: across(tick), x2: across(tick), y1: 8, y2: 222 });
    add(svg, "text", compact.format(tick), { x: across(tick), y: 237, "text-anchor": "middle" });
  }
  for (const tick of ticks(y, ySteps)) {
    add(svg, "line", "", { class: "grid", x1: 40, x2: 385, y1: down(tick), y2: down(tick) });
    add(svg, "text", compact.format(tick), { x: 34, y: down(tick) + 4, "text-anchor": "end" });
  }
  add(svg, "text", label, { x: 212, y: 255, "text-anchor": "middle" });
  add(svg, "text", unit, { x: 0, y: 119 });
  for (const [kind, points] of Object.entries(curves)) {
    const steps = points.map(([px, py], i) => (py === null ? ""
      : `${kind !== "dots" && i > 0 && points[i - 1][1] !== null ? "L" : "M"}${across(px).toFixed(1)} ${down(py).toFixed(1)}h0`));
    add(svg, "path", "", { class: kind, d: steps.join("") });
  }
}

const degreeSteps = [1.5, 3, 6, 10];
const turns = (edges) => [-720, -360, 0, 360, 720].map((turn) => edges.map((edge) => edge + turn));

function drawDirections(parent, array, snapshots) {
  const view = array.view;
  const points = view?.before_db.length ?? 0;
  const span = points > 1 && view.frequency_unit === "Hz" ? (view.frequency[1] - view.frequency[0]) * points / (points - 1) : 0;
  const rate = span * (view?.frequency[0] === 0 ? 2 : 1) || 1;
  const y = array.geographic ? [0, 360] : view?.azimuth_deg ?? [-180, 180];
  const middle = (y[0] + y[1]) / 2;
  const turned = (azimuth) => (array.geographic ? 90 - azimuth : azimuth);
  const near = (angle) => angle - 360 * Math.round((angle - middle) / 360);
  plot(parent, {
    title: array.geographic ? "Bearing over time" : "Azimuth over time",
    legend: array.directions.length ? "Blue: what was heard. Green: the sector." : "No source was heard",
    label: span ? "Seconds" : "Snapshots", unit: "°", x: snapshots.map((index) => index / rate), y, ySteps: degreeSteps,
    levels: view ? turns(view.sector_deg.map(turned).sort((a, b) => a - b)) : [],
    curves: { dots: array.directions.map(([index, azimuth]) => [index / rate, near(turned(azimuth))]) },
  });
}

function addClips(parent, clips) {
  const pace = clips.speed === 1 ? "" : clips.speed > 1 ? `, ${clips.speed} times as fast` : `, ${Math.round(1 / clips.speed)} times as slow`;
  for (const [title, wav] of [["The first sensor", clips.sensor], ["The beam", clips.beam]].filter((clip) => clip[1])) {
    const figure = add(parent, "figure");
    add(add(figure, "figcaption", title), "span", `From ${decimal(clips.from_seconds)} to ${decimal(clips.to_seconds)} s${pace}`);
    add(figure, "audio", "", { controls: "", "aria-label": title, src: `data:audio/wav;base64,${wav}` });
  }
}

function drawPlots(parent, array) {
  const points = [...array.indices.map((index, i) => [index, array.sinrs[i]]), [array.index, array.sinr_db]];
  const snapshots = [points[0][0] > array.index / 2 ? points[0][0] - 1 : 0, Math.max(1, array.index)];
  const known = points.map((point) => point[1]).filter((sinr) => sinr !== null);
  plot(parent, {
    title: "SINR over time", legend: known.length ? "Blind estimate; blank while unknown" : "Unknown throughout",
    label: "Snapshots", x: snapshots,
    y: [Math.min(0, ...known) - 2, Math.max(10, ...known) + 2], curves: { beam: points },
  });
  drawDirections(parent, array, snapshots);
  const view = array.view;
  if (!view) {
    return;
  }
  plot(parent, {
    title: "Beam pattern", legend: "Blue: gain. Grey: what arrives. Green: the sector.",
    label: "Azimuth (°)", x: view.azimuth_deg, y: [-70, Math.max(...view.pattern_db, 0) + 5], xSteps: degreeSteps,
    bands: turns(view.sector_deg),
    curves: { input: spread(view.azimuth_deg, view.spatial_db), beam: spread(view.azimuth_deg, view.pattern_db) },
  });
  const levels = [...view.before_db, ...view.after_db];
  plot(parent, {
    title: "Spectrum before and after", legend: "Grey: the first sensor. Blue: the beam.",
    label: `Frequency (${view.frequency_unit})`, x: view.frequency, y: [Math.max(-120, Math.min(...levels)) - 5, Math.max(...levels) + 5],
    curves: { input: spread(view.frequency, view.before_db), beam: spread(view.frequency, view.after_db) },
  });
}

function show() {
  const array = arrays.find((one) => `#${keyOf(one)}` === location.hash) ?? arrays[0];
  const detail = byId("detail");
  detail.replaceChildren();
  arrays.forEach((one) => one.row.classList.toggle("chosen", one === array));
  if (array) {
    add(detail, "h2", array.array_id);
    add(detail, "p", `Stream ${array.stream || "without a name"}, ${array.end ? "ended" : "running"}`, { class: "faint" });
    array.warnings.forEach((warning) => add(detail, "p", warning.message, { class: "warning" }));
    if (array.clips) {
      addClips(add(detail, "div", "", { id: "clips" }), array.clips);
    }
    drawPlots(add(detail, "div", "", { id: "plots" }), array);
  }
}

for (const array of arrays) {
  array.row = add(byId("rows"), "tr", "", { tabindex: 0 });
  add(array.row, "td", array.array_id);
  add(array.row, "td", array.warnings.map((warning) => warning.code.replaceAll("_", " ")).join(", "), { class: "warning" });
  [decimal(array.sinr_db), decimal(array.azimuth_deg), array.snapshots.toLocaleString("en")]
    .forEach((text) => add(array.row, "td", text, { class: "number" }));
  add(array.row, "td", array.algorithm ?? "–");
  array.row.onclick = () => location.replace(`#${keyOf(array)}`);
  array.row.onkeydown = (event) => event.key === "Enter" && array.row.click();
}

byId("summary").textContent = `${count(arrays.length, "stream")}, ${arrays.filter((one) => one.warnings.length).length} with warnings; `
  + `${count(data.rejects, "rejected record")}. Written ${data.written.slice(0, 19).replace("T", " ")} UTC${data.live ? ", and kept fresh" : ""}.`;
byId("filter").oninput = (event) => arrays.forEach((array) => {
  array.row.hidden = ![...array.row.cells].some((cell) => cell.textContent.toLowerCase().includes(event.target.value.toLowerCase()));
});
if (data.rejects > 0) {
  add(byId("rejects"), "h2", `Rejected records (the first ${data.first_rejects.length}; all are in rejects.jsonl)`);
  const table = add(byId("rejects"), "table");
  for (const reject of data.first_rejects) {
    const row = add(table, "tr");
    [reject.array_id ?? "–", `partition ${reject.partition}, offset ${reject.offset}`, reject.reason].forEach((text) => add(row, "td", text));
  }
}
if (data.live) {
  setInterval(() => byId("filter").value || location.reload(), 10000);
}
window.onhashchange = show;
show();

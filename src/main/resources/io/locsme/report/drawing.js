"use strict";
// What the report and the live page both draw. Text is never parsed as HTML.
const byId = (id) => document.getElementById(id);
const labelOf = (array) => (array.beam ? `${array.array_id}.${array.beam}` : array.array_id);
const findsOnly = (array) => array.beams?.length === 0;
const decimal = (value) => (value == null ? "–" : value.toFixed(1));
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
      : `${kind !== "dots" && kind !== "others" && i > 0 && points[i - 1][1] !== null ? "L" : "M"}${across(px).toFixed(1)} ${down(py).toFixed(1)}h0`));
    add(svg, "path", "", { class: kind, d: steps.join("") });
  }
}

const degreeSteps = [1.5, 3, 6, 10];
const turns = (edges) => [-720, -360, 0, 360, 720].map((turn) => edges.map((edge) => edge + turn));

function plotSinr(parent, label, x, points) {
  const known = points.map((point) => point[1]).filter((sinr) => sinr !== null);
  plot(parent, {
    title: "SINR over time", legend: known.length ? "Blind estimate; blank while unknown" : "Unknown throughout",
    label, x, y: [Math.min(0, ...known) - 2, Math.max(10, ...known) + 2], curves: { beam: points },
  });
}

// Each curve is a list of [time, azimuth]. If there are bearings, its azimuths count from east.
function plotDirections(parent, { view, geographic }, label, x, legend, curves) {
  const y = geographic ? [0, 360] : view?.azimuth_deg ?? [-180, 180];
  const middle = (y[0] + y[1]) / 2;
  const turned = (azimuth) => (geographic ? 90 - azimuth : azimuth);
  const near = (angle) => angle - 360 * Math.round((angle - middle) / 360);
  const sector = view?.sector_deg.length ? view.sector_deg : null;
  plot(parent, {
    title: geographic ? "Bearing over time" : "Azimuth over time",
    legend: Object.values(curves).some((dots) => dots.length) ? `${legend}${sector ? " Green: the sector." : ""}` : "No source was heard",
    label, unit: "°", x, y, ySteps: degreeSteps,
    levels: sector ? turns(sector.map((edge) => turned(edge + 90 - (view.heading_deg ?? 90))).sort((a, b) => a - b)) : [],
    curves: Object.fromEntries(Object.entries(curves).map(([kind, dots]) => [kind, dots.map(([at, azimuth]) => [at, near(turned(azimuth))])])),
  });
}

function plotView(parent, view, age = "") {
  const hasBeam = view.pattern_db.length > 0;
  const hasSector = view.sector_deg.length > 0;
  plot(parent, {
    title: `${hasBeam ? "Beam pattern" : "What arrives"}${age}`, legend: hasBeam ? `Blue: gain. Grey: what arrives.${hasSector ? " Green: the sector." : ""}` : "Against its peak",
    label: "Azimuth (°)", x: view.azimuth_deg, y: [-70, Math.max(...view.pattern_db, 0) + 5], xSteps: degreeSteps,
    bands: hasSector ? turns(view.sector_deg) : [],
    curves: { input: spread(view.azimuth_deg, view.spatial_db), beam: spread(view.azimuth_deg, view.pattern_db) },
  });
  const levels = [...view.before_db, ...view.after_db];
  plot(parent, {
    title: `${hasBeam ? "Spectrum before and after" : "Spectrum"}${age}`, legend: hasBeam ? "Grey: the first sensor. Blue: the beam." : "Of the first sensor",
    label: `Frequency (${view.frequency_unit})`, x: view.frequency, y: [Math.max(-120, Math.min(...levels)) - 5, Math.max(...levels) + 5],
    curves: { input: spread(view.frequency, view.before_db), beam: spread(view.frequency, view.after_db) },
  });
}

function addSources(parent, { sources, geographic }) {
  if (sources?.length) {
    const table = add(parent, "table", "", { id: "sources" });
    const addRow = (tag, texts) => {
      const row = add(table, "tr");
      texts.forEach((text) => add(row, tag, text, { class: "number" }));
    };
    const tuned = sources.some((one) => one.bandwidth_hz != null);
    const timed = sources.some((one) => one.speed_m_s != null);
    addRow("th", ["Source", ...tuned ? ["Frequency (MHz)", "Bandwidth (kHz)"] : [], geographic ? "Bearing (°)" : "Azimuth (°)", timed ? "Speed (m/s)" : "Elevation (°)", "SNR (dB)", ""]);
    sources.forEach((one) => addRow("td", [one.id, ...tuned ? [(one.frequency_hz / 1e6).toFixed(4), decimal(one.bandwidth_hz / 1e3)] : [],
      decimal(one.bearing_deg ?? one.azimuth_deg), decimal(one.speed_m_s ?? one.elevation_deg), decimal(one.snr_db), one.wanted ? "wanted" : ""]));
  }
}

function addRejects(parent, title, rejects) {
  add(parent, "h2", title);
  const table = add(parent, "table");
  for (const reject of rejects) {
    const row = add(table, "tr");
    [reject.array_id ?? "–", `partition ${reject.partition}, offset ${reject.offset}`, reject.reason].forEach((text) => add(row, "td", text));
  }
}

// A row of the list, which chooses its array when it is clicked.
function addArrayRow(parent, array, key, codes, numbers) {
  const row = add(parent, "tr", "", { tabindex: 0 });
  add(row, "td", labelOf(array));
  add(row, "td", codes.map((code) => code.replaceAll("_", " ")).join(", "), { class: "warning" });
  [decimal(array.sinr_db), decimal(array.azimuth_deg), ...numbers].forEach((text) => add(row, "td", text, { class: "number" }));
  row.onclick = () => location.replace(`#${key}`);
  row.onkeydown = (event) => event.key === "Enter" && row.click();
  return row;
}


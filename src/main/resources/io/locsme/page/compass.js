// The sources, the sector and the beam pattern as seen from above.

import { placesAlong } from "./curves.js";
import { add, setText, sync } from "./dom.js";
import { decimal } from "./format.js";
import { OTHER, sectorLegend, signLegend, WANTED } from "./paint.js";
import { showLegend } from "./plot.js";

const SVG = "http://www.w3.org/2000/svg";
const RADIUS = 82;

/** The gain at the centre. The rim is at the peak. */
const FLOOR_DB = -40;

export class Compass {
  /** @param {Element} parent */
  constructor(parent) {
    this.figure = Object.assign(add(parent, "figure"), { id: "compass" });
    add(this.figure, "figcaption", "", "Compass");
    this.legend = add(this.figure, "div", "legend");
    this.svg = this.figure.appendChild(document.createElementNS(SVG, "svg"));
    setAttributes(this.svg, { viewBox: "-150 -112 300 224", width: 300, height: 224, role: "img" });
    this.paths = this.svg.appendChild(document.createElementNS(SVG, "g"));
    this.texts = this.svg.appendChild(document.createElementNS(SVG, "g"));
    this.note = add(this.figure, "p", "note");
  }

  /** @param {Scene} scene */
  show({ row, beam, angles }) {
    const { view } = beam;
    /** A bearing turns clockwise from the top, and an azimuth the other way from the right. */
    const at = (/** @type {number} */ angle, /** @type {number} */ radius) => {
      const radians = ((row.geographic ? 90 - angle : angle) * Math.PI) / 180;
      return [radius * Math.cos(radians), -radius * Math.sin(radians)].map((value) => Math.round(10 * value) / 10);
    };
    const arc = (/** @type {Span} */ span, /** @type {number} */ radius) =>
      placesAlong(span, Array(73).fill(0))
        .map((angle) => at(angle, radius))
        .join("L");
    const spokes = Array.from({ length: 12 }, (_, k) => `M0,0L${at(30 * k, RADIUS)}`);
    const rings = [1, 2, 3, 4].map((k) => `M${arc([0, 360], (k * RADIUS) / 4)}`);
    const gains = view?.pattern_db ?? [];
    const peak = Math.max(...gains);
    const pattern = placesAlong(view?.azimuth_deg ?? [0, 0], gains).map((azimuth, k) =>
      at(angles.ofArray(azimuth), RADIUS * Math.max(0, 1 - (gains[k] - peak) / FLOOR_DB)),
    );
    const paths = [
      ["grid", [...spokes, ...rings].join("")],
      ["sector", angles.sectors.length ? `M0,0L${arc(angles.sectors[0], RADIUS)}Z` : ""],
      ["pattern", pattern.length ? `M${pattern.join("L")}` : ""],
    ];
    sync(
      this.paths,
      "path",
      paths,
      ([name]) => name,
      (path, [name, d]) => setAttributes(path, { class: name, d }),
    );

    // A finished stream also shows the sources that had stopped before its end.
    const sources = beam.sources.filter((source) => source.present || row.ended);
    const angleOf = (/** @type {Source} */ source) =>
      (row.geographic ? source.bearing_deg : null) ?? angles.ofArray(source.azimuth_deg);
    const points = row.geographic ? ["N", "E", "S", "W"] : ["0°", "90°", "180°", "−90°"];
    const isClear = (/** @type {number} */ angle) =>
      sources.every(
        (source) => Math.hypot(...at(angle, RADIUS).map((value, c) => value - at(angleOf(source), RADIUS)[c])) > 16,
      );
    const texts = [
      ...points.map((text, k) => ({ text, kind: "", place: at(90 * k, RADIUS + (isClear(90 * k) ? 18 : -16)) })),
      ...sources.map((source) => ({
        text: (source.wanted ? WANTED : OTHER)[0],
        kind: source.wanted ? "wanted" : "other",
        place: at(angleOf(source), RADIUS + 6),
      })),
      ...sources
        .filter((source, k) => sources.slice(0, k).every((other) => Math.abs(angleOf(other) - angleOf(source)) > 8))
        .map((source) => ({ text: String(source.id), kind: "", place: at(angleOf(source), RADIUS + 21) })),
    ];
    sync(
      this.texts,
      "text",
      texts,
      (_, place) => String(place),
      (element, { text, kind, place: [x, y] }) => {
        setAttributes(element, { class: kind, x, y });
        setText(element, text);
      },
    );
    this.svg.ariaLabel = `Compass. ${sources.map((source) => `Source ${source.id} is at ${angles.text(angleOf(source))}.`).join(" ")}`;
    showLegend(this.legend, [...signLegend(beam), ...sectorLegend(angles)]);
    const rule = row.geographic ? "North is up." : "The array’s +x axis points to the right.";
    setText(
      this.note,
      `${rule}${gains.length ? ` The line is the gain, with a ring for each ${decimal(-FLOOR_DB / 4, 0)} dB.` : ""}`,
    );
  }
}

/**
 * @param {Element} element
 * @param {Record<string, string | number>} attributes
 */
function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
}

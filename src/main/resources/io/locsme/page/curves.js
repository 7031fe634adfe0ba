// The beam pattern and the spectrum.

import { nearAngle } from "./clock.js";
import { ago, decimal, extent, frequencyAxis, hertz, nearestPlace, plainAxis } from "./format.js";
import { labeller, paintBands, paintRule, paintSigns, sectorLegend, signLegend } from "./paint.js";

/** What arrives, and what the beam makes of it. */
export const CURVE_STYLES = [{ colour: "input", width: 1.2 }, { colour: "wanted" }];

/** Curves that are older than this many seconds say so. */
const FRESH_SECONDS = 10;

/**
 * The place of each value of a curve, which spans these limits in equal steps.
 * @param {Span} limits
 * @param {number[]} values
 */
export function placesAlong([low, high], values) {
  return values.map((_, k) => low + ((high - low) * k) / Math.max(1, values.length - 1));
}

/** @param {Scene} scene */
function timeOfCurves({ beam, clock }) {
  const time = clock.at(beam.view_index);
  const age = clock.axis.range[1] - time;
  return `${clock.text(time)}${clock.running && age > FRESH_SECONDS ? `, ${ago(age)}` : ""}`;
}

/**
 * @param {Scene} scene
 * @param {View} view
 */
function patternNote(scene, view) {
  const subband =
    view.subband_hz === undefined ? "" : `, in the sub-band at ${hertz((view.tuning_hz ?? 0) + view.subband_hz, 100)}`;
  const array = view.calibrated
    ? "It allows for the sensors’ errors, as far as they were learnt."
    : `It assumes an ideal array without echoes${scene.beam.sound ? ", and is a mean over the band" : ""}, so the true nulls may differ.`;
  const { history, view_index: index, wants_source } = scene.beam;
  const idle = wants_source && history.some((point) => point.index === index && point.sinr_db === undefined);
  return `As it was at ${timeOfCurves(scene)}${subband}${idle ? ", while no source was heard" : ""}. ${view.pattern_db.length || view.calibrated ? array : ""}`;
}

/**
 * @param {Scene} scene
 * @returns {Picture | null}
 */
export function patternPicture(scene) {
  const { beam, angles } = scene;
  const { view } = beam;
  if (!view) {
    return null;
  }
  // A line array sees half a turn, which may lie across north.
  const [from, to] = view.azimuth_deg;
  const middle = to - from < 360 ? angles.ofArray((from + to) / 2) : (angles.axis.range[0] + angles.axis.range[1]) / 2;
  const place = (/** @type {number} */ azimuth) => nearAngle(angles.ofArray(azimuth), middle);
  const azimuths = placesAlong(view.azimuth_deg, view.spatial_db);
  const order = azimuths.map((_, k) => k).sort((a, b) => place(azimuths[a]) - place(azimuths[b]));
  const [directions, arriving, gain] = [azimuths.map(place), view.spatial_db, view.pattern_db].map((values) =>
    order.map((k) => values[k] ?? null),
  );
  const marks = (view.gains ?? []).map((one) => ({ ...one, at: place(one.azimuth_deg) }));
  const [low, high] = extent([
    ...view.pattern_db.map((value) => Math.max(value, -50)),
    ...marks.map((mark) => mark.gain_db),
    -50,
    0,
  ]);
  const hasBeam = view.pattern_db.length > 0;
  /** @type {LegendEntry[]} */
  const lines = [
    ["━", "wanted", "gain"],
    ["─", "input", "what arrives"],
  ];
  return {
    title: hasBeam ? "Beam pattern" : "What arrives",
    legend: [...lines.slice(hasBeam ? 0 : 1), ...(marks.length ? signLegend(beam) : []), ...sectorLegend(angles)],
    note: patternNote(scene, view),
    x: { ...angles.axis, range: [middle - (to - from) / 2, middle + (to - from) / 2] },
    y: plainAxis(hasBeam ? "Gain, and level (dB)" : "Level (dB)", [low - 18, high + 5]),
    lines: [directions, arriving, gain],
    under: (canvas) => paintBands(canvas, "x", angles.sectors, "sector"),
    over(canvas) {
      const label = labeller(canvas);
      for (const mark of marks) {
        if (!mark.wanted) {
          label(`${decimal(mark.gain_db, 0)} dB`, canvas.x(mark.at), canvas.y(mark.gain_db) + 14 * canvas.ratio);
        }
        paintSigns(canvas, [[mark.at, mark.gain_db]], mark.wanted, 4);
      }
    },
    read(angle) {
      const k = nearestPlace(directions, angle);
      return `${angles.text(directions[k])}: ${hasBeam ? `gain ${decimal(gain[k])} dB, ` : ""}level ${decimal(arriving[k])} dB`;
    },
  };
}

/**
 * @param {Scene} scene
 * @returns {Picture | null}
 */
export function spectrumPicture(scene) {
  const { view, view_index: index, sound } = scene.beam;
  if (!view) {
    return null;
  }
  const tuning = view.frequency_unit === "Hz" ? view.tuning_hz : undefined;
  /** @type {Span} */
  const range = [view.frequency[0] + (tuning ?? 0), view.frequency[1] + (tuning ?? 0)];
  const frequencies = placesAlong(range, view.before_db);
  const inHertz = view.frequency_unit === "Hz";
  const hasBeam = view.after_db.length > 0;
  const [low, high] = extent([...view.before_db, ...view.after_db]);
  const since = view.spectrum_snapshots
    ? `about ${scene.clock.length(Math.min(index, view.spectrum_snapshots))}`
    : "the time";
  const showsTuning = tuning !== undefined && tuning > range[0] && tuning < range[1];
  /** @type {LegendEntry[]} */
  const legend = [
    ["━", "wanted", "the beam"],
    ["─", "input", "the sensors’ mean"],
    ["┆", "ink", `tuning, ${hertz(tuning, 1)}`],
  ];
  return {
    title: hasBeam ? "Spectrum before and after" : "Spectrum",
    legend: legend.slice(hasBeam ? 0 : 1, showsTuning ? 3 : 2),
    note:
      high < -140
        ? "There was no signal, or too few samples for a spectrum."
        : `Averaged over ${since}, up to ${timeOfCurves(scene)}.`,
    x: inHertz
      ? frequencyAxis(range, sound || tuning !== undefined)
      : plainAxis(`Frequency (${view.frequency_unit})`, range),
    y: plainAxis("Level (dB)", [Math.max(-120, Math.min(low, -10)) - 5, Math.max(high, 0) + 5]),
    lines: [frequencies, view.before_db, frequencies.map((_, k) => view.after_db[k] ?? null)],
    under: (canvas) => showsTuning && paintRule(canvas, tuning, canvas.colour("ink")),
    read(frequency) {
      const k = nearestPlace(frequencies, frequency);
      const place = inHertz
        ? hertz(frequencies[k], (range[1] - range[0]) / frequencies.length)
        : decimal(frequencies[k], 3);
      return `${place}: sensors ${decimal(view.before_db[k])} dB${hasBeam ? `, beam ${decimal(view.after_db[k])} dB` : ""}`;
    },
  };
}

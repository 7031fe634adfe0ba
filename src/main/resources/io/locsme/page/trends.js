// The SINR and the directions over time.

import { decimal, duration, extent, nearestPlace, plainAxis } from "./format.js";
import { nearestItem, paintBands, paintSigns, sectorLegend, signLegend } from "./paint.js";

/** The lines of the SINR: the lowest of merged statuses, those filtered late, and the rest. */
export const SINR_STYLES = [{ colour: "input", width: 1 }, { colour: "input", dash: [5, 5] }, { colour: "wanted" }];

/** As in page.Health. */
const GOOD_DB = 10;

/** A recording's time has jumped if it gains this many seconds on its samples. */
const LEAST_JUMP = 1;

/**
 * The stretch before a point of which nothing is known, if there is one.
 * @param {Scene} scene
 * @param {number} k
 * @returns {Span | null}
 */
function holeBefore({ beam: { history, sample_rate_hz: rate }, clock }, k) {
  if (k === 0) {
    return null;
  }
  const [point, from, to] = [history[k], clock.times[k - 1], clock.times[k]];
  const sampled = (point.index - history[k - 1].index) / (rate ?? 1);
  if ((clock.running && point.waited) || (clock.timed && to - from > 2 * sampled + LEAST_JUMP)) {
    return [from, to];
  }
  return point.missing > 0 ? [Math.max(from, clock.at(point.index - point.missing)), to] : null;
}

/**
 * @param {Scene} scene
 * @returns {Span[]}
 */
export function holesOf(scene) {
  const { row, beam, clock } = scene;
  const holes = beam.history.map((_, k) => holeBefore(scene, k)).filter((hole) => hole !== null);
  const stopped = clock.running && ["silent", "behind"].includes(row.health);
  return stopped ? [...holes, [clock.times[clock.times.length - 1], clock.axis.range[1]]] : holes;
}

/**
 * @param {Span[]} holes
 * @returns {LegendEntry[]}
 */
function holeLegend(holes) {
  return holes.length ? [["█", "hole", "no data"]] : [];
}

/** @param {Scene} scene */
function outageNote({ beam: { history }, clock }) {
  const k = history.findLastIndex((point) => point.waited);
  return clock.running && k > 0
    ? `No status came for ${duration(Math.round(history[k].made_at - history[k - 1].made_at))} after ${clock.text(clock.times[k - 1])}.`
    : "";
}

/**
 * @param {Scene} scene
 * @returns {Picture | null}
 */
export function sinrPicture(scene) {
  const { beam, clock } = scene;
  if (!beam.wants_source) {
    return null;
  }
  /** @type {[number[], (number | null)[], (number | null)[], (number | null)[]]} */
  const lines = [[], [], [], []];
  const [times, lowest, late, inTime] = lines;
  const push = (/** @type {number} */ time, /** @type {Point | null} */ point) => {
    const isLate = clock.running && point?.late;
    times.push(time);
    lowest.push(isLate ? null : (point?.least_db ?? null));
    late.push(isLate ? (point.sinr_db ?? null) : null);
    inTime.push(isLate ? null : (point?.sinr_db ?? null));
  };
  beam.history.forEach((point, k) => {
    const hole = holeBefore(scene, k);
    if (hole) {
      push(hole[0], beam.history[k - 1]);
      push(hole[0], null);
    }
    push(clock.times[k], point);
  });
  const holes = holesOf(scene);
  const [low, high] = extent(beam.history.flatMap((point) => [point.sinr_db, point.least_db]));
  /** @type {Span} */
  const range = [Math.min(-5, low - 2), Math.max(25, high + 2)];
  /** @type {LegendEntry[]} */
  const legend = [["█", "weak-zone", "weak"], ["█", "poor-zone", "poor"], ...holeLegend(holes)];
  if (late.some((value) => value !== null)) {
    legend.push(["╍", "input", "filtered late"]);
  }
  if (beam.history.some((point) => (point.sinr_db ?? 0) - (point.least_db ?? 0) > 1)) {
    legend.push(["─", "input", "lowest"]);
  } else {
    lowest.fill(null);
  }
  /** @type {Span[]} */
  const lone = inTime.flatMap((value, k) =>
    value !== null && inTime[k - 1] == null && inTime[k + 1] == null ? [[times[k], value]] : [],
  );
  return {
    title: "SINR over time",
    legend,
    note: `${low <= high ? "It is estimated from the data alone, and blank while no source is heard." : "It was unknown throughout."} ${outageNote(scene)}`,
    x: clock.axis,
    y: plainAxis("SINR (dB)", range),
    lines,
    under(canvas) {
      paintBands(canvas, "y", [[range[0], 0]], "poor-zone");
      paintBands(canvas, "y", [[0, GOOD_DB]], "weak-zone");
      paintBands(canvas, "x", holes, "hole");
    },
    over: (canvas) => paintSigns(canvas, lone, true, 2),
    read(time) {
      const k = nearestPlace(clock.times, time);
      const value = beam.history[k]?.sinr_db;
      return holes.some(([from, to]) => from < time && time < to)
        ? `${clock.text(time)}: no data`
        : `${clock.text(clock.times[k] ?? time)}: ${value === undefined ? "unknown" : `${decimal(value)} dB`}`;
    },
  };
}

/**
 * @param {Scene} scene
 * @returns {Picture}
 */
export function directionPicture(scene) {
  const { beam, clock, angles } = scene;
  const [wanted, others] = /** @type {const} */ (["wanted", "others"]).map((kind) =>
    beam.history.flatMap((point, k) =>
      point[kind].map((azimuth) => /** @type {Span} */ ([clock.times[k], angles.ofGround(azimuth)])),
    ),
  );
  const holes = holesOf(scene);
  return {
    title: `${angles.name} over time`,
    legend: [...signLegend(beam), ...sectorLegend(angles), ...holeLegend(holes)],
    note: wanted.length + others.length ? "" : "No source was heard.",
    x: clock.axis,
    y: angles.axis,
    under(canvas) {
      paintBands(canvas, "y", angles.sectors, "sector");
      paintBands(canvas, "x", holes, "hole");
      paintSigns(canvas, others, false, 3);
      paintSigns(canvas, wanted, true, 3);
    },
    read(time, angle, canvas) {
      const dot = nearestItem(canvas, [...wanted, ...others], [time, angle], (place) => place);
      const kind = dot === null ? "" : wanted.includes(dot) ? ", wanted" : ", a source";
      return `${clock.text(dot?.[0] ?? time)}: ${angles.text(dot?.[1] ?? angle)}${kind}`;
    },
  };
}

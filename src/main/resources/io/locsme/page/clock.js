// The one unit of time, and the one kind of angle, in which all of a beam is shown.

import { count, decimal, duration, placeOf, placesFor, plainAxis, utc, whole } from "./format.js";

const TIME_STEPS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30]
  .concat([1, 2, 5, 10, 15, 30].map((minutes) => 60 * minutes))
  .concat([1, 2, 3, 6, 12, 24, 48, 168, 720, 8760].map((hours) => 3600 * hours));
const DEGREE_STEPS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 45, 90, 180];

/** The index of a stream's first status. A history that begins later has missed the start. */
const FIRST_STATUS = 64;

/** The live page shows at least so many seconds. */
const LEAST_WINDOW = 10;

/**
 * @param {Span} range
 * @param {string} meaning
 * @returns {Axis}
 */
function utcAxis(range, meaning) {
  return {
    label: ([from]) => `${meaning} (UTC, ${utc(from).slice(0, 10)})`,
    range,
    steps: TIME_STEPS,
    space: ([from, to]) => (to - from > 600 && to - from < 4e5 ? 50 : to - from > 10 ? 72 : 95),
    tick: (value, step) =>
      step >= 86400 ? utc(value).slice(0, 10) : utc(value, placesFor(step)).slice(11, step >= 60 ? 16 : undefined),
  };
}

/**
 * The recording's UTC where it has one. Without that, a running stream on the live page goes by
 * when its statuses were made, and any other by its seconds, or failing those its snapshots.
 * @param {Row} row
 * @param {Beam} beam
 * @param {boolean} live whether this is the live page
 * @returns {Clock}
 */
export function clockOf(row, { history, index: last, sample_rate_hz: rate }, live) {
  const running = live && !row.ended && history.length > 0;
  const indices = history.map((point) => point.index);
  const own = history.map((point) => point.utc ?? NaN);
  const timed = rate !== null && own.length > 0 && own.every((time, k) => time >= (own[k - 1] ?? time) - 1);
  const length = (/** @type {number} */ snapshots) =>
    rate ? duration(snapshots / rate) : count(snapshots, "snapshot");
  const first = indices[0] > FIRST_STATUS ? indices[0] : 0;
  const span = [first < last ? first : 0, Math.max(1, last)];
  if (!timed && !running) {
    const at = (/** @type {number} */ index) => index / (rate ?? 1);
    /** @type {Span} */
    const range = [at(span[0]), at(span[1])];
    const places = Math.max(1, placesFor(range[1] / 1e2));
    const axis = rate
      ? plainAxis("Time from the start (s)", range)
      : { label: () => "Snapshots", range, tick: whole, space: () => 80 };
    const text = (/** @type {number} */ time, precise = false) =>
      rate ? `${decimal(time, precise ? Math.max(3, places + 1) : places)} s` : `snapshot ${whole(time)}`;
    return { axis, running, timed, times: indices.map(at), at, text, length };
  }
  let latest = -Infinity;
  const times = history.map((point, k) => {
    latest = Math.max(latest, timed ? own[k] : point.made_at);
    return latest;
  });
  const at = (/** @type {number} */ index) => {
    const k = placeOf(indices, index);
    const between = !timed && k > 0 && indices[k] > indices[k - 1];
    const pace = between ? (times[k] - times[k - 1]) / (indices[k] - indices[k - 1]) : rate ? 1 / rate : 0;
    return times[k] - (indices[k] - index) * pace;
  };
  const end = latest + (running ? (timed ? row.data_age_seconds : row.age_seconds) : 0);
  const start = running ? Math.min(times[0], end - LEAST_WINDOW) : at(span[0]);
  const oneDay = utc(start).slice(0, 10) === utc(end).slice(0, 10);
  const text = (/** @type {number} */ time, precise = end - start < 60) =>
    `${utc(time, timed && precise ? 3 : 0).slice(oneDay ? 11 : 0)} UTC`;
  return {
    axis: utcAxis([start, Math.max(end, start + 1e-3)], timed ? "Time" : "Time of filtering"),
    running,
    timed,
    times,
    at,
    text,
    length,
  };
}

/**
 * The same angle within half a turn of another.
 * @param {number} angle
 * @param {number} middle
 */
export function nearAngle(angle, middle) {
  return angle - 360 * Math.floor((angle - middle + 180) / 360);
}

/**
 * The same, but both ends of the turn stay where they are, so that an axis can show 0° and 360°.
 * @param {number} angle
 * @param {number} middle
 */
function withinTurn(angle, middle) {
  return Math.abs(angle - middle) <= 180 ? angle : nearAngle(angle, middle);
}

/**
 * @param {boolean} geographic
 * @param {View | null} view
 * @returns {Angles}
 */
export function anglesOf(geographic, view) {
  const heading = view?.heading_deg ?? 90;
  /** @type {Span} */
  const range = geographic ? [0, 360] : (view?.azimuth_deg ?? [-180, 180]);
  const middle = (range[0] + range[1]) / 2;
  const name = geographic ? "Bearing" : "Azimuth";
  const within = (/** @type {number} */ angle) => withinTurn(angle, middle);
  const edges = (view?.sector_deg ?? []).map((edge) => (geographic ? heading - edge : edge)).sort((a, b) => a - b);
  const usual = (/** @type {number} */ angle) => withinTurn(angle, geographic ? 180 : 0);
  return {
    name,
    axis: {
      label: () => `${name} (°)`,
      range,
      steps: DEGREE_STEPS,
      space: () => 32,
      tick: (value, step) => decimal(usual(value), placesFor(step)),
    },
    ofGround: (azimuth) => within(geographic ? 90 - azimuth : azimuth),
    ofArray: (azimuth) => within(geographic ? heading - azimuth : azimuth),
    text: (angle) => `${name.toLowerCase()} ${decimal(usual(angle))}°`,
    sectors: edges.length ? [-720, -360, 0, 360, 720].map((turn) => [edges[0] + turn, edges[1] + turn]) : [],
  };
}

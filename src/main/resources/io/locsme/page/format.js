// Numbers, times and frequencies as text, and axes for them.

export const NONE = "–";

/** @param {number | null | undefined} value */
export function decimal(value, places = 1) {
  return value == null
    ? NONE
    : value
        .toFixed(places)
        .replace(/^-(?=0\.?0*$)/, "")
        .replace("-", "−");
}

const GROUPED = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

/** @param {number} value */
export function whole(value) {
  return GROUPED.format(value);
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function count(number, noun) {
  return `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * The decimals that tell apart values this far apart.
 * @param {number} step
 */
export function placesFor(step) {
  return Math.min(9, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)));
}

/**
 * Three digits of a short time, and two units of a long one.
 * @param {number} seconds
 */
export function duration(seconds) {
  if (seconds < 120) {
    return seconds < 1 ? `${Number((1e3 * seconds).toPrecision(3))} ms` : `${Number(seconds.toPrecision(3))} s`;
  }
  const [size, large, parts, small] =
    seconds < 7200 ? [1, "min", 60, "s"] : seconds < 172800 ? [60, "h", 60, "min"] : [3600, "d", 24, "h"];
  const steps = Math.round(seconds / size);
  return `${Math.floor(steps / parts)} ${large}${steps % parts ? ` ${steps % parts} ${small}` : ""}`;
}

/** @param {number} seconds */
export function ago(seconds) {
  const step = seconds < 120 ? 1 : 60;
  return seconds < 1 ? "just now" : `${duration(step * Math.round(seconds / step))} ago`;
}

/**
 * As 2026-01-31 12:00:00.000, with so many of those decimals.
 * @param {number} seconds since 1970
 */
export function utc(seconds, places = 0) {
  const text = new Date(places > 0 ? Math.round(seconds * 1e3) : Math.floor(seconds * 1e3 + 1e-3)).toJSON() ?? NONE;
  return text.slice(0, places > 0 ? 20 + Math.min(3, places) : 19).replace("T", " ");
}

/**
 * The unit in which a frequency of this size reads best, and its value in hertz.
 * @param {number} size
 * @returns {[number, string]}
 */
export function hertzUnit(size) {
  return size >= 1e10 ? [1e9, "GHz"] : size >= 1e6 ? [1e6, "MHz"] : size >= 2e3 ? [1e3, "kHz"] : [1, "Hz"];
}

/**
 * @param {number | null | undefined} value
 * @param {number} resolution in hertz
 */
export function hertz(value, resolution = Math.abs(value ?? 0) / 1e3) {
  const [size, unit] = hertzUnit(Math.abs(value ?? 0));
  return value == null
    ? NONE
    : `${String(Number((value / size).toFixed(placesFor(resolution / size)))).replace("-", "−")} ${unit}`;
}

/**
 * @param {string} label
 * @param {Span} range
 * @param {number} unit the value that a tick of 1 stands for
 * @returns {Axis}
 */
export function plainAxis(label, range, unit = 1) {
  return { label: () => label, range, tick: (value, step) => decimal(value / unit, placesFor(step / unit)) };
}

/**
 * @param {Span} range in hertz
 * @param {boolean} absolute false if they count from a tuning that is unknown
 */
export function frequencyAxis(range, absolute) {
  const [size, unit] = hertzUnit(Math.max(...range.map(Math.abs)));
  return { ...plainAxis(`Frequency${absolute ? "" : " from the tuning"} (${unit})`, range, size), space: () => 70 };
}

/** @param {string} code */
export function codeInWords(code) {
  return code.replaceAll("_", " ");
}

/** @param {{array_id: string, beam: string}} row */
export function labelOf(row) {
  return row.beam ? `${row.array_id}.${row.beam}` : row.array_id;
}

/**
 * The least and the greatest. Spreading a long list into Math.min would overflow the stack.
 * @param {(number | null | undefined)[]} values
 * @returns {Span}
 */
export function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    low = Math.min(low, value ?? low);
    high = Math.max(high, value ?? high);
  }
  return [low, high];
}

/**
 * The place of the first value that is not under the target, or of the last one.
 * @param {number[]} sorted
 * @param {number} target
 */
export function placeOf(sorted, target) {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = sorted[middle] < target ? [middle + 1, high] : [low, middle];
  }
  return low;
}

/**
 * The place of the value that is nearest to the target.
 * @param {number[]} sorted
 * @param {number} target
 */
export function nearestPlace(sorted, target) {
  const place = placeOf(sorted, target);
  return place > 0 && target - sorted[place - 1] < sorted[place] - target ? place - 1 : place;
}

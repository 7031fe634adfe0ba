// The marks that the plots share. A wanted source is a disc, and any other a triangle.

/** @type {LegendEntry} */
export const WANTED = ["●", "wanted", "wanted"];
/** @type {LegendEntry} */
export const OTHER = ["▲", "other", "other source"];

/**
 * @param {Beam} beam
 * @param {string} [colour] for a plot whose colours show something else
 * @returns {LegendEntry[]}
 */
export function signLegend(beam, colour) {
  /** @type {LegendEntry[]} */
  const entries = beam.wants_source ? [WANTED, OTHER] : [[OTHER[0], OTHER[1], "source"]];
  return entries.map(([sign, own, meaning]) => [sign, colour ?? own, meaning]);
}

/**
 * @param {Angles} angles
 * @returns {LegendEntry[]}
 */
export function sectorLegend(angles) {
  return angles.sectors.length ? [["█", "sector", "sector"]] : [];
}

/** Samples of viridis (Smith and van der Walt, 2015), whose lightness rises evenly. */
const VIRIDIS = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];

export const SCALE_GRADIENT = `linear-gradient(to right, ${VIRIDIS.map((rgb) => `rgb(${rgb})`)})`;

/**
 * Red, green and blue for a value within a range.
 * @param {number} value
 * @param {Span} range
 */
export function scaleColour(value, [low, high]) {
  const place = (VIRIDIS.length - 1) * Math.min(1, Math.max(0, (value - low) / (high - low) || 0));
  const k = Math.min(VIRIDIS.length - 2, Math.floor(place));
  return VIRIDIS[k].map((part, c) => Math.round(part + (place - k) * (VIRIDIS[k + 1][c] - part)));
}

/**
 * Adds a source's sign to the path.
 * @param {Canvas} canvas
 * @param {number} x in the canvas's pixels, as is y
 * @param {number} y
 * @param {boolean} wanted
 * @param {number} size its radius, in the page's pixels
 */
export function traceSign({ context, ratio }, x, y, wanted, size) {
  const radius = size * ratio;
  if (wanted) {
    context.moveTo(x + radius, y);
    context.arc(x, y, radius, 0, 2 * Math.PI);
  } else {
    context.moveTo(x, y - 1.3 * radius);
    context.lineTo(x + 1.2 * radius, y + 0.9 * radius);
    context.lineTo(x - 1.2 * radius, y + 0.9 * radius);
    context.closePath();
  }
}

/**
 * @param {Canvas} canvas
 * @param {Span[]} places each an x and a y
 * @param {boolean} wanted
 * @param {number} size
 */
export function paintSigns(canvas, places, wanted, size) {
  const isFree = freeCells(canvas, 1.5 * size);
  canvas.context.fillStyle = canvas.colour(wanted ? "wanted" : "other");
  canvas.context.beginPath();
  for (const [x, y] of places) {
    if (isFree(canvas.x(x), canvas.y(y))) {
      traceSign(canvas, canvas.x(x), canvas.y(y), wanted, size);
    }
  }
  canvas.context.fill();
}

/**
 * Lets only the first mark into each cell of a grid, so that many marks neither merge nor take long.
 * @param {Canvas} canvas
 * @param {number} size of a cell, in the page's pixels
 */
export function freeCells({ ratio, box }, size) {
  const taken = new Set();
  const cell = size * ratio;
  return (/** @type {number} */ x, /** @type {number} */ y) => {
    const inside =
      x > box.left - cell && x < box.left + box.width + cell && y > box.top - cell && y < box.top + box.height + cell;
    const key = 1e4 * Math.floor(x / cell) + Math.floor(y / cell);
    return inside && !taken.has(key) && Boolean(taken.add(key));
  };
}

/**
 * Shades spans of one axis, right across the other. Each is at least two pixels wide.
 * @param {Canvas} canvas
 * @param {"x" | "y"} axis
 * @param {Span[]} spans
 * @param {string} colour
 */
export function paintBands(canvas, axis, spans, colour) {
  const { context, box, ratio } = canvas;
  context.fillStyle = canvas.colour(colour);
  for (const span of spans) {
    const [from, to] = span.map(canvas[axis]).sort((a, b) => a - b);
    const size = Math.max(2 * ratio, to - from);
    context.fillRect(
      .../** @type {[number, number, number, number]} */ (
        axis === "x" ? [from, box.top, size, box.height] : [box.left, from, box.width, size]
      ),
    );
  }
}

/**
 * A dashed line from top to bottom.
 * @param {Canvas} canvas
 * @param {number} x
 * @param {string} style
 */
export function paintRule({ context, box, ratio, x: across }, x, style) {
  context.strokeStyle = style;
  context.setLineDash([4 * ratio, 4 * ratio]);
  context.beginPath();
  context.moveTo(across(x), box.top);
  context.lineTo(across(x), box.top + box.height);
  context.stroke();
  context.setLineDash([]);
}

/**
 * Returns a function that writes a label on the paper's colour and within the plot, unless it would
 * cover an earlier one. Its centre is given in the canvas's pixels.
 * @param {Canvas} canvas
 */
export function labeller({ context, box, ratio, colour }) {
  /** @type {number[][]} */
  const written = [];
  return (/** @type {string} */ text, /** @type {number} */ x, /** @type {number} */ y) => {
    const [width, height] = [context.measureText(text).width + 6 * ratio, 16 * ratio];
    const left = Math.max(box.left, Math.min(box.left + box.width - width, x - width / 2));
    const top = Math.max(box.top, Math.min(box.top + box.height - height, y - height / 2));
    const covers = written.some(
      ([from, to, level]) => left < to && left + width > from && Math.abs(top - level) < height,
    );
    if (covers || x < box.left || x > box.left + box.width) {
      return false;
    }
    written.push([left, left + width, top]);
    context.fillStyle = colour("paper");
    context.fillRect(left, top, width, height);
    context.fillStyle = colour("ink");
    context.fillText(text, left + width / 2, top + height / 2);
    return true;
  };
}

/**
 * The item that is drawn nearest to a place, if any is within reach of a finger.
 * @template T
 * @param {Canvas} canvas
 * @param {T[]} items
 * @param {Span} place
 * @param {(item: T) => Span} placeOfItem
 */
export function nearestItem(canvas, items, [x, y], placeOfItem) {
  let [nearest, least] = [/** @type {T | null} */ (null), 24 * canvas.ratio];
  const [left, top] = [canvas.x(x), canvas.y(y)];
  for (const item of items) {
    const [itsX, itsY] = placeOfItem(item);
    const distance = Math.hypot(canvas.x(itsX) - left, canvas.y(itsY) - top);
    [nearest, least] = distance < least ? [item, distance] : [nearest, least];
  }
  return nearest;
}

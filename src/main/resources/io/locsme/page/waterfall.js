// The whole recorded band over time, with its channels and transmitters.

import { decimal, extent, frequencyAxis, hertz } from "./format.js";
import { labeller, OTHER, paintBands, paintRule, scaleColour, signLegend, WANTED } from "./paint.js";
import { holesOf } from "./trends.js";

/** The darkest colour is the level under which this share of all bins lies. */
const FLOOR_SHARE = 0.1;

/** The colours span at least so many decibels, so that noise alone looks even. */
const LEAST_RANGE_DB = 20;

/** No more outlines than this are drawn, since they would hide all else. */
const MOST_OUTLINES = 300;

/**
 * One line of pixels for each row.
 * @param {Float32Array[]} levels
 * @param {Span} range
 */
function imageOf(levels, range) {
  const palette = Array.from({ length: 256 }, (_, k) => [...scaleColour(k, [0, 255]), 255]);
  const pixels = new ImageData(Math.max(1, ...levels.map((row) => row.length)), levels.length);
  levels.forEach((row, y) => {
    row.forEach((level, x) => {
      const shade = Math.round((255 * (level - range[0])) / (range[1] - range[0]));
      pixels.data.set(palette[Math.max(0, Math.min(255, shade))], 4 * (y * pixels.width + x));
    });
  });
  const image = new OffscreenCanvas(pixels.width, pixels.height);
  image.getContext("2d")?.putImageData(pixels, 0, 0);
  return image;
}

/**
 * The frequencies that a row covers. Its first bin is centred half the rate under the tuning.
 * @param {WaterfallRow} row
 * @param {number} bins
 * @returns {Span}
 */
function bandOf({ centre_hz, width_hz }, bins) {
  const low = centre_hz - width_hz / 2 - width_hz / bins / 2;
  return [low, low + width_hz];
}

/**
 * @param {Scene} scene
 * @param {Canvas} canvas
 */
function paintMarks({ beam, stream, detections }, canvas) {
  const { context, box, ratio } = canvas;
  const outlines = detections.flatMap(({ frequency, bandwidth, start, end }) => {
    const [left, right] = [-0.5, 0.5].map((side) => canvas.x((frequency ?? NaN) + side * (bandwidth ?? NaN)));
    const [top, bottom] = [canvas.y(end), canvas.y(start)];
    const inside = right > box.left && left < box.left + box.width && bottom > box.top && top < box.top + box.height;
    return inside ? [[left - ratio, top, right - left + 2 * ratio, bottom - top]] : [];
  });
  context.strokeStyle = "#ff9f80";
  for (const [left, top, width, height] of outlines.length > MOST_OUTLINES ? [] : outlines) {
    context.strokeRect(left, top, width, height);
  }
  const label = labeller(canvas);
  for (const channel of stream.channels) {
    paintRule(canvas, channel.low_hz, "#fff");
    paintRule(canvas, channel.high_hz, "#fff");
    const middle = canvas.x((channel.low_hz + channel.high_hz) / 2);
    [0, 1, 2, 3].some((line) => label(channel.beam || "channel", middle, box.top + (9 + 17 * line) * ratio));
  }
  for (const source of beam.sources
    .filter((one) => one.frequency_hz !== undefined)
    .sort((a, b) => Number(b.wanted) - Number(a.wanted))) {
    const text = `${(source.wanted ? WANTED : OTHER)[0]}${source.id}`;
    [0, 1, 2].some((line) =>
      label(text, canvas.x(source.frequency_hz ?? 0), box.top + box.height - (9 + 17 * line) * ratio),
    );
  }
}

/**
 * @param {Scene} scene
 * @returns {Picture | null}
 */
export function waterfallPicture(scene) {
  const { beam, stream, clock } = scene;
  const rows = stream.waterfall;
  if (rows.length === 0) {
    return null;
  }
  const levels = rows.map((row) =>
    Float32Array.from(
      Uint8Array.from(atob(row.levels), (byte) => byte.charCodeAt(0)),
      (steps) => row.peak_db - steps / 2,
    ),
  );
  const sample = Float32Array.from(
    levels.flatMap((row, k) => [...row.filter((_, bin) => (bin + k) % 16 === 0)]),
  ).sort();
  const floor = sample[Math.floor(FLOOR_SHARE * sample.length)];
  const top = Math.max(floor + LEAST_RANGE_DB, ...rows.map((row) => row.peak_db));
  const image = imageOf(levels, [floor, top]);
  const bands = rows.map((row, k) => bandOf(row, levels[k].length));
  // Time may jump between two rows, so each is placed by its own end.
  const ends = rows.map((row) => clock.at(row.end_index));
  const spans = rows.map((row, k) => {
    const start = clock.at(row.start_index + 1);
    return [start - ends[k - 1] < (ends[k] - start) / 100 ? ends[k - 1] : start, ends[k]];
  });
  const marked = beam.sources.some((source) => source.frequency_hz !== undefined);
  /** @type {LegendEntry[][]} */
  const legend = [
    [["scale", "", `0 to ${decimal(top - floor, 0)} dB over the floor`]],
    stream.channels.length ? [["┆┆", "ink", "channel"]] : [],
    marked ? [["▯", "other", "detection"], ...signLegend(beam, "ink")] : [],
  ];
  return {
    title: "Waterfall",
    legend: legend.flat(),
    note: "The sensors’ mean, before any beam. Transmitters are marked within channels and with sub-bands.",
    x: frequencyAxis(extent(bands.flat()), rows[0].centre_hz !== 0),
    y: { ...clock.axis, range: clock.running ? clock.axis.range : extent([...spans.flat(), clock.axis.range[1]]) },
    under(canvas) {
      rows.forEach((_, k) => {
        const [left, right] = bands[k].map(canvas.x);
        const [bottom, upper] = spans[k].map((time) => Math.round(canvas.y(time)));
        // Smoothing keeps a narrow line from falling between pixels, but would blur a zoomed view.
        canvas.context.imageSmoothingEnabled = right - left < levels[k].length;
        canvas.context.drawImage(
          image,
          0,
          k,
          levels[k].length,
          1,
          left,
          upper,
          right - left,
          Math.max(1, bottom - upper),
        );
      });
      // By the time of filtering, a row that spans an outage would be drawn across all of it.
      for (const colour of clock.running && !clock.timed ? ["paper", "hole"] : []) {
        paintBands(canvas, "y", holesOf(scene), colour);
      }
    },
    over: (canvas) => paintMarks(scene, canvas),
    read(frequency, time) {
      const k = spans.findIndex(([from, to]) => from <= time && time <= to);
      const bins = levels[k]?.length ?? levels[0].length;
      const level = k < 0 ? undefined : levels[k][Math.floor(((frequency - bands[k][0]) / rows[k].width_hz) * bins)];
      return `${hertz(frequency, rows[0].width_hz / bins)}, ${clock.text(time)}: ${level === undefined ? "no data" : `${decimal(level - floor, 0)} dB`}`;
    },
  };
}

// The stretches of the sources' activity: against direction, as a lane for each source, and as a table.

import { nearAngle } from "./clock.js";
import { decimal, extent, hertz, NONE } from "./format.js";
import {
  freeCells,
  nearestItem,
  OTHER,
  paintBands,
  scaleColour,
  sectorLegend,
  signLegend,
  traceSign,
  WANTED,
} from "./paint.js";

/** The sources that were active longest get a lane each, and the rest share one. */
const MOST_LANES = 8;

/** Sound at this rate or above is taken for speech. */
const SPEECH_RATE = 8000;

/**
 * A detection is wanted if this beam followed its source. For a source that no status has listed,
 * the sector decides.
 * @param {Omit<Scene, "detections">} scene
 * @returns {Detection[]}
 */
export function detectionsOf({ row, beam, stream, clock, angles }) {
  const followed = new Map(beam.sources.map((source) => [source.id, source.wanted]));
  const channel = stream.channels.find((one) => one.beam === row.beam);
  const [from, to] = angles.sectors[0] ?? [NaN, NaN];
  return stream.detections.map(
    ([source, first, last, startUtc, azimuth, bearing, deviation, elevation, speed, frequency, bandwidth, snr]) => {
      const direction = (row.geographic ? bearing : null) ?? angles.ofArray(azimuth);
      const timed = clock.timed && startUtc !== null;
      const start = timed ? startUtc : clock.at(first);
      const end = timed ? start + (last - first) / (beam.sample_rate_hz ?? 1) : clock.at(last);
      const inChannel = !channel || frequency === null || (frequency >= channel.low_hz && frequency <= channel.high_hz);
      const wanted = inChannel && (followed.get(source) ?? nearAngle(direction, from + 180) <= to);
      return {
        key: `${source} ${first} ${frequency}`,
        source,
        start,
        end,
        snapshots: last - first,
        direction,
        deviation,
        elevation,
        speed,
        frequency,
        bandwidth,
        snr,
        wanted,
      };
    },
  );
}

/**
 * Detections may be older than a beam's first status, and the live page keeps them for longer.
 * @param {Scene} scene
 * @returns {Axis}
 */
export function axisOfDetections({ clock, detections }) {
  const [first] = extent(detections.map((one) => one.start));
  return { ...clock.axis, range: [Math.min(first, clock.axis.range[0]), clock.axis.range[1]] };
}

/**
 * @param {Scene} scene
 * @param {Detection} one
 */
function describeDetection({ clock, angles }, one) {
  const speed = one.speed === null ? "" : `, ${decimal(one.speed, 0)} m/s`;
  return `Source ${one.source}, ${clock.text(one.start, true)} for ${clock.length(one.snapshots)}: ${angles.text(one.direction)}${speed}, SNR ${decimal(one.snr)} dB`;
}

/**
 * @param {Scene} scene
 * @param {boolean} bySpeed whether the colours show the speed, where there is one, or the level
 * @returns {Picture | null}
 */
export function detectionPicture(scene, bySpeed) {
  const { beam, clock, angles, detections } = scene;
  if (detections.length === 0) {
    return null;
  }
  const speeds = bySpeed && detections.some((one) => one.speed !== null);
  const valueIn = (/** @type {Detection} */ one) => (speeds ? (one.speed ?? 0) : one.snr);
  const range = extent(detections.map(valueIn));
  const strongestFirst = [...detections].sort((a, b) => b.snr - a.snr);
  const [low, high] = range.map((value) => decimal(value, 0));
  return {
    title: "Detections",
    legend: [
      ["scale", "", speeds ? `speed, ${low} to ${high} m/s` : `SNR, ${low} to ${high} dB`],
      ...signLegend(beam, "ink"),
      ...sectorLegend(angles),
    ],
    x: axisOfDetections(scene),
    y: angles.axis,
    under(canvas) {
      const { context, ratio, box } = canvas;
      paintBands(canvas, "y", angles.sectors, "sector");
      const isFree = freeCells(canvas, 4);
      // One that began before the view still has its line in it.
      const across = (/** @type {Detection} */ one) =>
        canvas.x(one.end) > box.left ? Math.max(box.left, canvas.x(one.start)) : -Infinity;
      context.strokeStyle = canvas.colour("faint");
      for (const one of strongestFirst.filter((it) => isFree(across(it), canvas.y(it.direction))).reverse()) {
        const [x, y] = [across(one), canvas.y(one.direction)];
        context.fillStyle = `rgb(${scaleColour(valueIn(one), range)})`;
        context.beginPath();
        context.rect(x, y - 2 * ratio, canvas.x(one.end) - x, 4 * ratio);
        context.fill();
        context.stroke();
        context.beginPath();
        traceSign(canvas, canvas.x(one.start), y, one.wanted, 4);
        context.fill();
        context.stroke();
      }
    },
    read(time, angle, canvas) {
      const one = nearestItem(canvas, detections, [time, angle], (it) => [
        Math.max(it.start, Math.min(it.end, time)),
        it.direction,
      ]);
      return one ? describeDetection(scene, one) : `${clock.text(time)}, ${angles.text(angle)}`;
    },
  };
}

/**
 * The detections of each source, of which the longest active come first. Each channel counts its
 * own sources.
 * @param {Scene} scene
 */
function lanesOf({ stream, detections }) {
  /** @type {Map<string, Detection[]>} */
  const bySource = new Map();
  for (const one of detections) {
    const channel = stream.channels.findIndex(
      ({ low_hz, high_hz }) => low_hz <= (one.frequency ?? NaN) && (one.frequency ?? NaN) <= high_hz,
    );
    const key = `${one.source} ${channel}`;
    const lane = bySource.get(key) ?? [];
    lane.push(one);
    bySource.set(key, lane);
  }
  return [...bySource.values()]
    .map((lane) => ({ lane, active: lane.reduce((sum, one) => sum + one.snapshots, 0) }))
    .sort((a, b) => b.active - a.active)
    .map(({ lane }) => lane);
}

/**
 * @param {Scene} scene
 * @returns {Picture | null}
 */
export function activityPicture(scene) {
  const { beam, clock, angles } = scene;
  const all = lanesOf(scene);
  if (all.length === 0) {
    return null;
  }
  const own = all
    .slice(0, all.length > MOST_LANES ? MOST_LANES - 1 : MOST_LANES)
    .sort((a, b) => b[0].source - a[0].source);
  const rest = all.length > own.length ? [all.slice(own.length).flat()] : [];
  const lanes = [...rest, ...own];
  const names = own.map((lane) => {
    const { source, wanted, direction } = lane.reduce((a, b) => (b.snapshots > a.snapshots ? b : a));
    return `${(wanted ? WANTED : OTHER)[0]} ${source} at ${decimal(direction, 0)}°`;
  });
  const labels = [...rest.map(() => `${all.length - own.length} more`), ...names];
  return {
    title: beam.sound && (beam.sample_rate_hz ?? 0) >= SPEECH_RATE ? "Who spoke when" : "When each source was active",
    legend: signLegend(beam),
    note: scene.row.ended ? "" : "An activity appears once it has ended, or has lasted two minutes.",
    x: axisOfDetections(scene),
    y: {
      label: () => `Source and ${angles.name.toLowerCase()}`,
      range: [-0.6, lanes.length - 0.4],
      steps: [1],
      space: () => 1,
      tick: (lane) => labels[lane] ?? "",
    },
    under(canvas) {
      const { context, ratio } = canvas;
      const height = Math.min(18 * ratio, 0.7 * (canvas.y(0) - canvas.y(1)));
      const colours = [canvas.colour("other"), canvas.colour("wanted")];
      lanes.forEach((lane, k) => {
        for (const { start, end, wanted } of lane) {
          const thickness = wanted ? height : height / 2;
          context.fillStyle = colours[Number(wanted)];
          context.fillRect(
            canvas.x(start),
            canvas.y(k) - thickness / 2,
            Math.max(ratio, canvas.x(end) - canvas.x(start)),
            thickness,
          );
        }
      });
    },
    read(time, lane, canvas) {
      const one = nearestItem(canvas, lanes[Math.round(lane)] ?? [], [time, lane], (it) => [
        Math.max(it.start, Math.min(it.end, time)),
        lane,
      ]);
      return one ? describeDetection(scene, one) : clock.text(time);
    },
  };
}

/**
 * @param {Scene} scene
 * @returns {Column<Detection>[]}
 */
export function detectionColumns({ beam, clock, angles }) {
  const number = (
    /** @type {"direction" | "deviation" | "elevation" | "speed" | "snr"} */ id,
    /** @type {string} */ title,
    style = "",
  ) => ({
    id,
    title,
    style: `number ${style}`,
    text: (/** @type {Detection} */ one) => decimal(id === "deviation" ? Math.max(0.1, one[id]) : one[id]),
    value: (/** @type {Detection} */ one) => one[id],
  });
  return [
    {
      id: "start",
      title: "Start",
      style: "plain",
      text: (one) => clock.text(one.start, true),
      value: (one) => one.start,
    },
    {
      id: "length",
      title: "Length",
      style: "number",
      text: (one) => clock.length(one.snapshots),
      value: (one) => one.snapshots,
    },
    {
      id: "source",
      title: "Source",
      style: "plain",
      text: (one) => sourceName(one.source, one.wanted && beam.wants_source),
      value: (one) => one.source,
    },
    number("direction", `${angles.name} (°)`),
    number("deviation", "± (°)"),
    number("elevation", "Elevation (°)"),
    number("speed", "Speed (m/s)"),
    ...bandColumns((/** @type {Detection} */ one) => [one.frequency, one.bandwidth]),
    number("snr", "SNR (dB)"),
  ];
}

/**
 * @param {number} id
 * @param {boolean} wanted
 */
export function sourceName(id, wanted) {
  return wanted ? `${WANTED[0]} ${id}, wanted` : `${OTHER[0]} ${id}`;
}

/**
 * @template T
 * @param {(row: T) => (number | null | undefined)[]} bandIn gives a row's frequency and its bandwidth
 * @returns {Column<T>[]}
 */
export function bandColumns(bandIn) {
  const centre = (/** @type {T} */ row) =>
    bandIn(row)[0] == null ? NONE : hertz(bandIn(row)[0], (bandIn(row)[1] ?? 0) / 20);
  return [
    { id: "frequency", title: "Frequency", style: "number", text: centre, value: (row) => bandIn(row)[0] },
    {
      id: "bandwidth",
      title: "Bandwidth",
      style: "number",
      text: (row) => hertz(bandIn(row)[1], (bandIn(row)[1] ?? 0) / 20),
      value: (row) => bandIn(row)[1],
    },
  ];
}

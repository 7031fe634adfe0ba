// The table of a beam's sources.

import { bandColumns, sourceName } from "./detections.js";
import { decimal, extent } from "./format.js";

/**
 * With bearings it gives the azimuths too, since the warnings speak of those.
 * @param {Scene} scene
 * @returns {Column<Source>[]}
 */
export function sourceColumns({ row, beam, clock, detections }) {
  const number = (
    /** @type {"bearing_deg" | "azimuth_deg" | "elevation_deg" | "speed_m_s" | "snr_db"} */ id,
    /** @type {string} */ title,
  ) => {
    // Where speeds are searched, they stand in for the elevation.
    const value = (/** @type {Source} */ one) =>
      id === "elevation_deg" && one.speed_m_s !== undefined ? null : one[id];
    return { id, title, style: "number", text: (/** @type {Source} */ one) => decimal(value(one)), value };
  };
  // A status lists a source for a while after it has stopped, but a finished stream has all its detections.
  const until = (/** @type {Source} */ one) => {
    const own = detections.filter(
      ({ source, frequency, bandwidth }) =>
        source === one.id && !(Math.abs((frequency ?? NaN) - (one.frequency_hz ?? NaN)) > (bandwidth ?? 0)),
    );
    return row.ended && own.length ? extent(own.map(({ end }) => end))[1] : clock.at(one.last_index);
  };
  const ends = new Map(beam.sources.map((one) => [one, until(one)]));
  return [
    {
      id: "id",
      title: "Source",
      style: "plain",
      text: (one) => sourceName(one.id, one.wanted),
      value: (one) => one.id,
    },
    number("bearing_deg", "Bearing (°)"),
    number("azimuth_deg", "Azimuth (°)"),
    number("elevation_deg", "Elevation (°)"),
    number("speed_m_s", "Speed (m/s)"),
    ...bandColumns((/** @type {Source} */ one) => [one.frequency_hz, one.bandwidth_hz]),
    number("snr_db", "SNR (dB)"),
    {
      id: "until",
      title: "Heard until",
      style: "number",
      text: (one) => (one.present && !row.ended ? "now" : clock.text(ends.get(one) ?? 0)),
      value: (one) => ends.get(one),
    },
  ];
}

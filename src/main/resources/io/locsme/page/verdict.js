// The chosen beam's state, facts and warnings, in words.

import { ago, codeInWords, count, decimal, duration, hertz, utc } from "./format.js";

/** @param {Scene} scene */
function sinrInWords({ row, beam, clock, angles }) {
  const last = beam.heard_index === null ? "" : clock.text(clock.at(beam.heard_index));
  if (row.sinr_db === null) {
    return row.codes.includes("no_source")
      ? `No source is heard in the sector${last && `, and the last was at ${last}`}.`
      : "The SINR is not known.";
  }
  const from = row.direction_deg === null ? "" : `, at ${angles.text(row.direction_deg)},`;
  const level = `${decimal(Math.abs(row.sinr_db))} dB ${row.sinr_db < 0 ? "under" : "above"} the interference and noise in the beam`;
  return row.ended
    ? `While it was heard, the wanted source${from} was typically ${level}.${beam.heard_index === beam.index ? "" : ` It was last heard at about ${last}.`}`
    : `The wanted source${from} is ${level}.`;
}

/** @param {Scene} scene */
export function judgementOf(scene) {
  const { row, beam } = scene;
  if (row.health === "silent") {
    return `The last samples were filtered ${ago(row.age_seconds)}. The plots show the time before that.`;
  }
  if (row.health === "behind") {
    return `The job is ${duration(Math.round(row.lag_seconds))} behind this array, so these figures are not those of the present. It is catching up after an outage, or cannot keep up, or the producer’s clock is wrong.`;
  }
  if (beam.suppression_db !== null) {
    return `The beam weakens the jammers by ${decimal(beam.suppression_db)} dB.`;
  }
  const doubt = row.health === "check" && row.sinr_db !== null ? " The warnings below may put that in doubt." : "";
  return beam.wants_source ? sinrInWords(scene) + doubt : "This array follows no source, so it has no SINR.";
}

/**
 * @param {Scene} scene
 * @param {boolean} inReport
 */
export function factsOf({ row, beam }, inReport) {
  const rate = beam.sample_rate_hz;
  const times = row.start_utc === null ? "" : `from ${utc(row.start_utc, 3)} UTC`;
  const facts = [
    [row.seconds === null ? "" : duration(row.seconds), times].filter(Boolean).join(" "),
    `${count(row.snapshots, "snapshot")}${rate === null ? ", with no sample rate" : ` at ${hertz(rate, rate / 1e6)}`}`,
    beam.algorithm,
    `stream ${row.stream || "without a name"}`,
    inReport
      ? row.ended
        ? "ended"
        : "running"
      : `${row.ended ? "ended" : "newest samples"} ${ago(row.data_age_seconds)}`,
  ];
  return facts.filter(Boolean).join(" · ");
}

/**
 * @param {Warning[]} warnings
 * @returns {[string, string][]}
 */
export function warningTexts(warnings) {
  return warnings.map(({ code, message }) => [
    code,
    `${codeInWords(code).replace(/^./, (letter) => letter.toUpperCase())}: ${message}`,
  ]);
}

/**
 * @param {Scene} scene
 * @returns {[string, string][]}
 */
export function earlierTexts({ beam, clock }) {
  return beam.earlier.map(({ code, message, first_index, last_index }) => {
    const [first, last] = [first_index, last_index].map((index) => clock.text(clock.at(index)));
    const known = !clock.running || clock.timed || first_index >= beam.history[0].index;
    const when = !known ? "" : first === last ? `, at ${first}` : `, between ${first} and ${last}`;
    return [code, `Earlier ${codeInWords(code)}${when}: ${message}`];
  });
}

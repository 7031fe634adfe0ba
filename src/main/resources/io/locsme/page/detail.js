// All that is shown of the chosen beam.

import { anglesOf, clockOf } from "./clock.js";
import { Compass } from "./compass.js";
import { CURVE_STYLES, patternPicture, spectrumPicture } from "./curves.js";
import { activityPicture, axisOfDetections, detectionColumns, detectionPicture, detectionsOf } from "./detections.js";
import { add, byId, setText, showTexts, sync } from "./dom.js";
import { count, decimal, labelOf, whole } from "./format.js";
import { showHealth } from "./list.js";
import { Plot, Zoom } from "./plot.js";
import { sourceColumns } from "./sources.js";
import { filledColumns, Table } from "./table.js";
import { directionPicture, SINR_STYLES, sinrPicture } from "./trends.js";
import { earlierTexts, factsOf, judgementOf, warningTexts } from "./verdict.js";
import { waterfallPicture } from "./waterfall.js";

const TABLE_PAGE = 100;

/** @param {Entry} entry */
function showClips({ row, clips, why_no_clip }) {
  const sounds = clips
    ? [
        ["A typical sensor", clips.sensor],
        ["The beam", clips.beam],
      ].filter(([, wav]) => wav)
    : [];
  const speed = clips?.speed ?? 1;
  const pace = speed === 1 ? "" : speed > 1 ? `, ${speed} times as fast` : `, ${Math.round(1 / speed)} times as slow`;
  const source =
    clips &&
    `The clips are from ${decimal(clips.from_seconds)} to ${decimal(clips.to_seconds)} s of ${clips.file}${pace}.`;
  setText(byId("no-clip"), source || why_no_clip || "");
  sync(
    byId("clips"),
    "figure",
    sounds,
    ([title]) => JSON.stringify([title, row.array_id, row.stream, row.beam]),
    (figure, [title, wav]) => {
      if (!figure.firstChild) {
        add(figure, "figcaption", "", title ?? "");
        Object.assign(add(figure, "audio"), { controls: true, ariaLabel: title, src: `data:audio/wav;base64,${wav}` });
      }
    },
  );
}

export class Detail {
  /** @type {Scene | null} */
  scene = null;
  /** Names the beam and its clock. A zoom means nothing to another. */
  subject = "";
  /** The plots against time zoom together, and the table of detections follows them. */
  time = new Zoom();

  constructor() {
    const [parent, zoom] = [byId("plots"), this.time];
    this.sinr = new Plot(parent, "sinr", { styles: SINR_STYLES, zoom });
    this.directions = new Plot(parent, "directions", { zoom });
    this.compass = new Compass(parent);
    this.pattern = new Plot(parent, "pattern", { styles: CURVE_STYLES });
    this.spectrum = new Plot(parent, "spectrum", { styles: CURVE_STYLES });
    this.activity = new Plot(parent, "activity", { zoom });
    this.waterfall = new Plot(parent, "waterfall", { wide: true, height: 300 });
    this.events = new Plot(parent, "events", { zoom, wide: true, height: 260 });
    this.colouring = Object.assign(document.createElement("select"), {
      ariaLabel: "What the colours show",
      onchange: () => this.showEvents(),
    });
    this.colouring.append(new Option("Colour by speed", "speed"), new Option("Colour by level", "level"));
    this.events.title.after(this.colouring);
    /** @type {Table<Source>} */
    this.sources = new Table(
      byId("sources"),
      TABLE_PAGE,
      (one) => String(one.id),
      () => this.showTables(),
    );
    /** @type {Table<Detection>} */
    this.detections = new Table(
      byId("detections"),
      TABLE_PAGE,
      (one) => one.key,
      () => this.showTables(),
    );
    this.time.listeners.push(() => this.showTables());
  }

  /**
   * @param {Entry | null} entry
   * @param {boolean} live whether this is the live page
   */
  show(entry, live) {
    byId("detail").hidden = entry === null;
    this.scene = null;
    if (entry === null) {
      return;
    }
    const { row, beam, stream } = entry;
    const basis = beam &&
      stream && { row, beam, stream, clock: clockOf(row, beam, live), angles: anglesOf(row.geographic, beam.view) };
    const scene = basis && { ...basis, detections: detectionsOf(basis) };
    if (scene && !scene.clock.running) {
      scene.clock.axis = axisOfDetections(scene);
    }
    this.follow(JSON.stringify([row.array_id, row.stream, row.beam, scene?.clock.running]), live);
    this.scene = scene;
    setText(byId("name"), labelOf(row));
    showHealth(byId("health"), row);
    setText(byId("judgement"), scene ? judgementOf(scene) : "No status has come for this array.");
    setText(byId("facts"), scene ? factsOf(scene, !live) : "");
    showTexts(byId("warnings"), warningTexts(entry.warnings));
    showTexts(byId("earlier"), scene ? earlierTexts(scene) : []);
    showClips(entry);
    byId("detail").classList.toggle("silent-beam", row.health === "silent");
    byId("plots").hidden = byId("hint").hidden = scene === null;
    if (scene) {
      this.sinr.show(sinrPicture(scene));
      this.directions.show(directionPicture(scene));
      this.compass.show(scene);
      this.pattern.show(patternPicture(scene));
      this.spectrum.show(spectrumPicture(scene));
      this.activity.show(activityPicture(scene));
      this.waterfall.show(waterfallPicture(scene));
      this.showEvents();
    }
    this.showTables();
  }

  /**
   * @param {string} subject
   * @param {boolean} newestFirst
   */
  follow(subject, newestFirst) {
    if (subject !== this.subject) {
      this.subject = subject;
      for (const { zooms } of Plot.all) {
        zooms.x.span = zooms.y.span = null;
      }
      this.detections.sort ||= newestFirst ? "-start" : "start";
      this.detections.page = 0;
      if (byId("detail").contains(getSelection()?.anchorNode ?? null)) {
        getSelection()?.empty(); // or its text would be held
      }
    }
  }

  showEvents() {
    this.colouring.hidden = !this.scene?.detections.some((one) => one.speed !== null);
    this.events.show(this.scene && detectionPicture(this.scene, this.colouring.value === "speed"));
  }

  showTables() {
    const { scene } = this;
    byId("sources").hidden = !scene?.beam.sources.length;
    byId("detections").hidden = !scene?.detections.length;
    if (scene) {
      const { sources } = scene.beam;
      this.sources.showAll(filledColumns(sourceColumns(scene), sources), sources, (element, one) =>
        element.classList.toggle("past", !one.present),
      );
      const [from, to] = this.time.span ?? [-Infinity, Infinity];
      const within = scene.detections.filter((one) => one.end >= from && one.start <= to);
      this.detections.showAll(filledColumns(detectionColumns(scene), scene.detections), within);
      const [kept, all] = [scene.detections.length, scene.stream.detection_count];
      const notes = [
        `The stream has ${count(all, "detection")}.`,
        kept < all && `This page keeps the last ${whole(kept)}; detections.csv has them all.`,
        this.time.span && `The time that is zoomed into has ${whole(within.length)}.`,
      ];
      setText(byId("detections-note"), notes.filter(Boolean).join(" "));
    }
  }
}

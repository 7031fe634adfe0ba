// Joins the parts, and keeps them in step with the address and the data.

import { amendAddress, choiceOf, currentAddress } from "./address.js";
import { Detail } from "./detail.js";
import { byId, setText, showTexts } from "./dom.js";
import { OWN_ORIGIN, RELOADER, ReportFeed, ServerFeed } from "./feeds.js";
import { labelOf, NONE, utc, whole } from "./format.js";
import { BeamList, summaryOf } from "./list.js";
import { Plot } from "./plot.js";
import { Table } from "./table.js";

/** Milliseconds from one answer of the server to the next question. */
const LIVE_INTERVAL = 1000;

/** @type {Column<Reject>[]} */
const REJECT_COLUMNS = [
  { id: "array", title: "Array", text: (reject) => reject.array_id ?? NONE },
  {
    id: "place",
    title: "Record",
    style: "detail",
    text: (reject) => `partition ${reject.partition}, offset ${reject.offset}`,
  },
  { id: "reason", title: "Reason", text: (reject) => reject.reason },
];

class App {
  title = document.title;
  /** Counts the questions, so that a late answer is dropped. */
  turn = 0;
  /** When what is shown was the present, in seconds since 1970. */
  shownAt = 0;
  /** @type {Row | undefined} */
  shownRow;

  /** @param {ReportData | null} report */
  constructor(report) {
    /** @type {Feed} */
    this.feed = report ? new ReportFeed(report, () => this.refresh()) : new ServerFeed();
    this.list = new BeamList(report !== null, () => this.refresh());
    this.detail = new Detail();
    /** @type {Table<Reject>} */
    this.rejects = new Table(
      byId("rejects"),
      100,
      (reject) => `${reject.partition} ${reject.offset}`,
      () => this.refresh(),
    );
    addEventListener("hashchange", () => this.refresh());
    addEventListener("beforeprint", () => this.setPrinting(true));
    addEventListener("afterprint", () => this.setPrinting(false));
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
    document.addEventListener("visibilitychange", () => document.hidden || this.refresh());
  }

  async run() {
    if (!document.hidden || this.turn === 0) {
      await this.refresh();
    }
    if (!this.feed.report) {
      setTimeout(() => this.run(), LIVE_INTERVAL);
    }
  }

  async refresh() {
    const turn = ++this.turn;
    let listing;
    let entry;
    try {
      listing = await this.feed.list(currentAddress(), document.documentElement.classList.contains("printing"));
      if (turn === this.turn && !currentAddress().id && listing.rows.length) {
        amendAddress(choiceOf(listing.rows[0], this.feed.report !== null)); // so that it stays chosen
      }
      entry = currentAddress().id && !listing.loading ? await this.feed.entry(currentAddress()) : null;
    } catch {
      return turn === this.turn && this.showTrouble("locsme watch does not answer.");
    }
    if (turn === this.turn && listing.loading) {
      this.showTrouble(
        listing.connected
          ? "locsme watch has just started, and is reading the recent statuses."
          : "Kafka does not answer.",
      );
    } else if (turn === this.turn) {
      this.showTrouble(listing.connected ? "" : "Kafka does not answer.");
      this.shownAt = listing.connected ? listing.now : this.shownAt;
      this.show(listing, entry);
    }
  }

  /** @param {string} cause empty if all is well */
  showTrouble(cause) {
    const since = this.shownAt ? ` All that is shown dates from ${utc(this.shownAt)} UTC or earlier.` : "";
    setText(byId("trouble"), cause && cause + since);
    document.body.classList.toggle("stale", cause !== "");
    this.showTitle();
  }

  showTitle() {
    const stale = document.body.classList.contains("stale") && "Out of date";
    document.title = [stale, this.shownRow && labelOf(this.shownRow), this.title].filter(Boolean).join(" · ");
  }

  /**
   * @param {Listing} listing
   * @param {Entry | null} entry
   */
  show(listing, entry) {
    const { report } = this.feed;
    const address = currentAddress();
    setText(byId("summary"), summaryOf(listing));
    setText(
      byId("written"),
      `${report ? "Written" : "As of"} ${utc(listing.now)} UTC${report?.live ? ", and renewed while the command runs" : ""}`,
    );
    showTexts(
      byId("failures"),
      (report?.failures ?? []).map((failure) => [failure, `A capture could not be done: ${failure}`]),
    );
    this.list.show(listing, address, entry?.row);
    const absent = `${report ? "This report has no beam" : "No beam is running or remembered under the name"} “${labelOf({ array_id: address.id, beam: address.beam })}”. Choose one from the list.`;
    setText(byId("unknown"), address.id && !entry ? absent : "");
    // A report's rows change only with its data, and its detail may take long to draw.
    if (entry?.row !== this.shownRow) {
      this.shownRow = entry?.row;
      this.detail.show(entry, !report);
    }
    this.showTitle();
    const rejects = report?.rejects ?? entry?.rejects ?? [];
    byId("rejects").hidden = rejects.length === 0;
    setText(
      byId("rejects-note"),
      report
        ? `The first ${rejects.length} of ${whole(listing.rejects)}; rejects.jsonl has them all.`
        : `This array’s latest ${rejects.length} of ${whole(entry?.reject_count ?? 0)}.`,
    );
    this.rejects.showAll(REJECT_COLUMNS, rejects);
  }

  /**
   * Paper gets light colours, plots of its own width, and all of a report's list.
   * @param {boolean} printing
   */
  setPrinting(printing) {
    document.documentElement.classList.toggle("printing", printing);
    this.redraw();
    this.refresh();
  }

  redraw() {
    for (const plot of Plot.all) {
      plot.draw();
    }
  }
}

const embedded = byId("data").textContent ?? "null";
if (window.name === RELOADER && parent !== window) {
  parent.postMessage(embedded, OWN_ORIGIN);
} else {
  new App(JSON.parse(embedded)).run();
}

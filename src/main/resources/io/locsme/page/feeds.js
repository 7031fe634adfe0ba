// Where the data come from. A report holds its own, and the live page asks its server.

import { LIST_PAGE, REPORT_COLUMNS } from "./list.js";
import { firstOfPage, sortedBy } from "./table.js";

/** The server counts as gone if it takes longer than this, in milliseconds. */
const PATIENCE = 5000;

/** Milliseconds between two looks at a report that is still being written. */
const REPORT_INTERVAL = 5000;

/** The name of the frame in which a report loads its own newer version. */
export const RELOADER = "locsme-reloader";

/** A file has no origin to name, but no site can put one in a frame either. */
export const OWN_ORIGIN = location.protocol === "file:" ? "*" : location.origin;

/** @implements {Feed} */
export class ReportFeed {
  /**
   * @param {ReportData} report
   * @param {() => void} onNews
   */
  constructor(report, onNews) {
    this.report = report;
    if (report.live) {
      this.follow(onNews);
    }
  }

  /**
   * A page cannot fetch a file, but it can load one in a frame, which then hands over its data.
   * @param {() => void} onNews
   */
  follow(onNews) {
    /** @type {HTMLIFrameElement | null} */
    let frame = null;
    addEventListener("message", (event) => {
      if (event.source === frame?.contentWindow) {
        this.report = JSON.parse(event.data);
        onNews();
      }
    });
    setInterval(() => {
      frame?.remove(); // a new frame adds no step for Back
      if (this.report.live && !document.hidden) {
        frame = Object.assign(document.createElement("iframe"), {
          name: RELOADER,
          hidden: true,
          src: `${location.pathname}?${Date.now()}`,
        });
        document.body.append(frame);
      }
    }, REPORT_INTERVAL);
  }

  /**
   * It filters and sorts as watch.Query does.
   * @param {Address} address
   * @param {boolean} whole whether all pages are wanted
   */
  async list({ filter, sort, page }, whole) {
    const terms = filter.toLowerCase().split(/\s+/);
    const passing = this.report.entries
      .map(({ row }) => row)
      .filter((row) => terms.every((term) => row.words.includes(term)));
    const rows = sortedBy(sortedBy(passing, REPORT_COLUMNS, "name"), REPORT_COLUMNS, sort || "state");
    const first = whole ? 0 : firstOfPage(Number(page) || 0, LIST_PAGE, rows.length);
    const shown = whole ? rows : rows.slice(first, first + LIST_PAGE);
    return {
      ...this.report.counts,
      rows: shown,
      first,
      matching: rows.length,
      connected: true,
      loading: false,
      now: this.report.written,
    };
  }

  /**
   * A link may leave out the beam and the stream.
   * @param {Address} address
   */
  async entry({ id, beam, stream }) {
    const own = this.report.entries.filter(
      ({ row }) => row.array_id === id && (!beam || row.beam === beam) && (!stream || row.stream === stream),
    );
    const entry = own.find(({ row }) => row.beam === beam && row.stream === stream) ?? own[0];
    return entry ? { ...entry, stream: this.report.streams[entry.stream_number] } : null;
  }
}

/** @implements {Feed} */
export class ServerFeed {
  report = null;

  /** @param {Address} address */
  list({ filter, sort, page }) {
    return this.get("arrays", { filter, sort, page });
  }

  /** @param {Address} address */
  entry({ id, beam }) {
    return this.get("array", { id, beam });
  }

  /**
   * @param {string} path
   * @param {Record<string, string>} parameters
   */
  async get(path, parameters) {
    const response = await fetch(`${path}?${new URLSearchParams(parameters)}`, {
      signal: AbortSignal.timeout(PATIENCE),
    });
    if (response.status === 404 && path === "array") {
      return null;
    }
    if (!response.ok) {
      throw new Error(`the server answered ${response.status}`);
    }
    return response.json();
  }
}

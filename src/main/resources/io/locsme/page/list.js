// The list of all beams.

import { amendAddress, choiceOf, linkTo } from "./address.js";
import { add, byId, setText } from "./dom.js";
import { ago, codeInWords, count, decimal, duration, labelOf, NONE, utc, whole } from "./format.js";
import { Table } from "./table.js";

/** As in watch.Query. */
export const LIST_PAGE = 200;

/** @type {Record<Row["health"], string>} */
const HEALTH_LABELS = {
  silent: "✕ Silent",
  behind: "◷ Behind",
  poor: "✕ Poor",
  check: "! Check",
  no_source: "○ No source",
  weak: "◐ Weak",
  good: "✓ Good",
  nulling: "✓ Nulling",
  listening: "Listening",
  unknown: "Unknown",
};

/**
 * @param {Element} element
 * @param {Row} row
 */
export function showHealth(element, { health }) {
  element.className = `health ${health}`;
  setText(element, HEALTH_LABELS[health]);
}

/**
 * A long name may wrap after a dot, an underscore or a slash.
 * @param {HTMLElement} cell
 * @param {Row} row
 */
function fillName(cell, row) {
  if (!cell.firstChild) {
    const link = add(cell, "a");
    for (const part of labelOf(row).split(/(?<=[._/])/)) {
      link.append(part, document.createElement("wbr"));
    }
  }
}

/**
 * @param {HTMLElement} cell
 * @param {Row} row
 */
function fillSinr(cell, { sinr_db }) {
  const meter =
    cell.querySelector("meter") ??
    Object.assign(add(cell, "meter"), { min: -10, max: 30, low: 0, high: 10, optimum: 30, ariaHidden: "true" });
  meter.hidden = sinr_db === null;
  meter.value = sinr_db ?? 0;
  setText(cell.querySelector("span") ?? add(cell, "span"), decimal(sinr_db));
}

/**
 * The ids are those by which watch.Query sorts.
 * @type {Column<Row>[]}
 */
const BEAM_COLUMNS = [
  { id: "name", title: "Beam", text: labelOf, value: (row) => row.order, fill: fillName },
  {
    id: "state",
    title: "State",
    text: (row) => row.health,
    value: (row) => row.rank,
    fill: (cell, row) => showHealth(cell.firstElementChild ?? add(cell, "span"), row),
  },
  {
    id: "sinr",
    title: "SINR (dB)",
    style: "number",
    text: (row) => decimal(row.sinr_db),
    value: (row) => row.sinr_db,
    fill: fillSinr,
  },
  {
    id: "warnings",
    title: "Warnings",
    style: "detail",
    text: (row) => [...row.codes, ...row.earlier.map((code) => `earlier ${code}`)].map(codeInWords).join(", "),
  },
  {
    id: "direction",
    title: "Direction",
    style: "number minor",
    text: (row) =>
      row.direction_deg === null ? NONE : `${row.geographic ? "bearing" : "azimuth"} ${decimal(row.direction_deg)}°`,
    value: (row) => row.direction_deg,
  },
  {
    id: "sources",
    title: "Sources",
    style: "number minor",
    text: (row) => String(row.sources ?? NONE),
    value: (row) => row.sources,
  },
];

/** @type {Column<Row>[]} */
const LIVE_COLUMNS = [
  ...BEAM_COLUMNS,
  {
    id: "age",
    title: "Newest samples",
    style: "number minor",
    text: (row) => `${row.ended ? "ended " : ""}${ago(row.data_age_seconds)}`,
    value: (row) => row.data_age_seconds,
  },
];

/** @type {Column<Row>[]} */
export const REPORT_COLUMNS = [
  ...BEAM_COLUMNS,
  {
    id: "length",
    title: "Length",
    style: "number minor",
    text: (row) =>
      `${row.seconds === null ? count(row.snapshots, "snapshot") : duration(row.seconds)}${row.ended ? "" : " so far"}`,
    value: (row) => row.seconds ?? row.snapshots,
  },
  {
    id: "start",
    title: "Start (UTC)",
    style: "number minor",
    text: (row) => (row.start_utc === null ? NONE : utc(row.start_utc)),
    value: (row) => row.start_utc,
  },
];

/** @param {Counts} counts */
export function summaryOf({ arrays, silent, troubled, poor, ended, rejects }) {
  const states = [
    `${whole(troubled)} with warnings`,
    silent && `${whole(silent)} silent`,
    poor && `${whole(poor)} poor`,
    ended && `${whole(ended)} ended`,
  ];
  return arrays === 0 && rejects === 0
    ? "No status has come yet."
    : `${count(arrays, "array")}: ${states.filter(Boolean).join(", ")}${rejects ? `; ${count(rejects, "rejected record")}` : ""}.`;
}

export class BeamList {
  /** @type {string | undefined} */
  chosenKey;

  /**
   * @param {boolean} inReport
   * @param {() => void} refresh
   */
  constructor(inReport, refresh) {
    this.inReport = inReport;
    /** @type {Table<Row>} */
    this.table = new Table(
      byId("list"),
      LIST_PAGE,
      (row) => this.keyOf(row),
      () => {
        amendAddress({ sort: this.table.sort, page: this.table.page ? String(this.table.page) : "" });
        refresh();
      },
    );
    this.nothing = Object.assign(add(byId("list"), "p"), { role: "status" });
    this.filter = /** @type {HTMLInputElement} */ (byId("filter"));
    this.filter.addEventListener("input", () => {
      amendAddress({ filter: this.filter.value, page: "" });
      refresh();
    });
    this.table.body.addEventListener("click", (event) => {
      const target = /** @type {Element} */ (event.target);
      if (!target.closest("a") && getSelection()?.isCollapsed) {
        target.closest("tr")?.querySelector("a")?.click();
      }
    });
    this.table.body.addEventListener("keydown", (event) => this.onKey(event));
  }

  /** @param {Row} row */
  keyOf(row) {
    return JSON.stringify(choiceOf(row, this.inReport));
  }

  /**
   * @param {Listing} listing
   * @param {Address} address
   * @param {Row | undefined} chosen
   */
  show({ rows, first, matching, arrays }, address, chosen) {
    const chosenKey = chosen && this.keyOf(chosen);
    const columns = this.inReport
      ? REPORT_COLUMNS.filter(({ id }) => id !== "start" || rows.some((row) => row.start_utc !== null))
      : LIVE_COLUMNS;
    this.table.sort = address.sort || "state";
    // The chosen beam was fetched a moment after the list, and the two should agree.
    const newest = rows.map((row) => (chosen && this.keyOf(row) === chosenKey ? chosen : row));
    this.table.showPage(columns, newest, first, matching, (element, row) => {
      const link = /** @type {HTMLAnchorElement} */ (element.querySelector("a"));
      element.classList.toggle("chosen", this.keyOf(row) === chosenKey);
      link.setAttribute("href", linkTo(address, choiceOf(row, this.inReport)));
      link.ariaCurrent = this.keyOf(row) === chosenKey ? "true" : null;
    });
    this.setTabStop();
    if (this.filter.value !== address.filter) {
      this.filter.value = address.filter;
    }
    if (chosenKey !== this.chosenKey) {
      this.chosenKey = chosenKey;
      this.revealChosen();
    }
    const none = `No beam matches “${address.filter.trim()}”. Try part of a name, a warning, or a state such as “ended”.`;
    setText(this.nothing, matching === 0 && arrays > 0 ? none : "");
  }

  /** After a link or Back, it may lie outside the frame. The page itself is not scrolled. */
  revealChosen() {
    const { frame, body, head } = this.table;
    const row = body.querySelector(".chosen")?.getBoundingClientRect();
    const view = frame.getBoundingClientRect();
    if (row && (row.bottom < view.top + head.clientHeight || row.top > view.bottom)) {
      frame.scrollTop += row.top - (view.top + view.bottom) / 2;
    }
  }

  /** Tab stops once in the list, and the arrows move within it. */
  setTabStop() {
    const links = [...this.table.body.querySelectorAll("a")];
    const stop =
      links.find((link) => link === document.activeElement) ?? links.find((link) => link.ariaCurrent) ?? links[0];
    for (const link of links) {
      link.tabIndex = link === stop ? 0 : -1;
    }
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const row = /** @type {Element} */ (event.target).closest("tr");
    const { firstElementChild: Home, lastElementChild: End } = this.table.body;
    const next = { ArrowUp: row?.previousElementSibling, ArrowDown: row?.nextElementSibling, Home, End }[event.key];
    if (next && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      next.querySelector("a")?.focus();
      this.setTabStop();
    }
  }
}

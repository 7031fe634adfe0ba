// A table that is renewed in place, with columns to sort by and pages.

import { add, setText, sync } from "./dom.js";
import { NONE, whole } from "./format.js";

/**
 * A sorted copy. Rows without a value come last, and equal ones keep their order.
 * @template T
 * @param {T[]} rows
 * @param {Column<T>[]} columns
 * @param {string} sort a column's id, with a minus sign before it for the reverse order
 */
export function sortedBy(rows, columns, sort) {
  const sign = sort.startsWith("-") ? -1 : 1;
  const value = columns.find((column) => column.id === sort.replace(/^-/, ""))?.value ?? (() => 0);
  return [...rows].sort((one, other) => {
    const [a, b] = [value(one), value(other)];
    return a == null || b == null ? Number(a == null) - Number(b == null) : a < b ? -sign : a > b ? sign : 0;
  });
}

/**
 * The number of the first row of a page, or of the last page if there are fewer.
 * @param {number} page
 * @param {number} size
 * @param {number} total
 */
export function firstOfPage(page, size, total) {
  return size * Math.max(0, Math.min(page, Math.ceil(total / size) - 1));
}

/**
 * Those in which some row has a value.
 * @template T
 * @param {Column<T>[]} columns
 * @param {T[]} rows
 */
export function filledColumns(columns, rows) {
  return columns.filter((column) =>
    rows.some((row) => (column.value ? column.value(row) != null : column.text(row) !== NONE)),
  );
}

/** @template T */
export class Table {
  sort = "";
  page = 0;

  /**
   * @param {Element} parent
   * @param {number} size the rows of a page
   * @param {(row: T) => string} keyOf
   * @param {() => void} onChange is called once the user has chosen another sort or page
   */
  constructor(parent, size, keyOf, onChange) {
    this.size = size;
    this.keyOf = keyOf;
    this.onChange = onChange;
    this.frame = add(parent, "div", "frame");
    const table = add(this.frame, "table");
    this.head = add(add(table, "thead"), "tr");
    this.body = add(table, "tbody");
    this.pager = add(parent, "div", "pager faint");
    this.previous = Object.assign(add(this.pager, "button", "", "Previous"), {
      onclick: () => this.change(this.sort, this.page - 1),
    });
    this.next = Object.assign(add(this.pager, "button", "", "Next"), {
      onclick: () => this.change(this.sort, this.page + 1),
    });
    this.place = add(this.pager, "span");
  }

  /**
   * @param {string} sort
   * @param {number} page
   */
  change(sort, page) {
    this.sort = sort;
    this.page = page;
    this.frame.scrollTop = 0;
    this.onChange();
  }

  /**
   * Sorts these rows, and shows a page of them.
   * @param {Column<T>[]} columns
   * @param {T[]} rows
   * @param {(element: HTMLElement, row: T) => void} [mark]
   */
  showAll(columns, rows, mark) {
    const first = firstOfPage(this.page, this.size, rows.length);
    this.showPage(
      columns,
      sortedBy(rows, columns, this.sort).slice(first, first + this.size),
      first,
      rows.length,
      mark,
    );
  }

  /**
   * @param {Column<T>[]} columns
   * @param {T[]} rows
   * @param {number} first the number of the first of them
   * @param {number} total
   * @param {(element: HTMLElement, row: T) => void} [mark] is given each row's element
   */
  showPage(columns, rows, first, total, mark) {
    sync(
      this.head,
      "th",
      columns,
      (column) => column.id,
      (cell, column) => this.fillHeading(cell, column),
    );
    sync(this.body, "tr", rows, this.keyOf, (element, row) => {
      sync(
        element,
        "td",
        columns,
        (column) => column.id,
        (cell, column) => {
          if (!cell.firstChild) {
            cell.className = column.style ?? "";
          }
          if (column.fill) {
            column.fill(cell, row);
          } else {
            setText(cell, column.text(row));
          }
        },
      );
      mark?.(element, row);
    });
    this.page = Math.floor(first / this.size);
    this.frame.hidden = total === 0;
    this.pager.hidden = rows.length === total;
    this.previous.disabled = first === 0;
    this.next.disabled = first + rows.length >= total;
    setText(this.place, `Rows ${whole(first + 1)} to ${whole(first + rows.length)} of ${whole(total)}`);
  }

  /**
   * @param {HTMLElement} cell
   * @param {Column<T>} column
   */
  fillHeading(cell, { id, title, style = "", value }) {
    if (!cell.firstChild) {
      cell.className = style;
      add(cell, value ? "button" : "span").onclick = () => value && this.change(this.sort === id ? `-${id}` : id, 0);
    }
    setText(cell.children[0], title);
    cell.ariaSort = this.sort === id ? "ascending" : this.sort === `-${id}` ? "descending" : null;
  }
}

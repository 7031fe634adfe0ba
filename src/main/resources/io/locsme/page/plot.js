// A figure around a uPlot, with its legend, its zoom and its readout.

import { add, setText, sync } from "./dom.js";
import { SCALE_GRADIENT } from "./paint.js";

const DECIMAL_STEPS = Array.from({ length: 22 }, (_, k) => [1, 2, 5].map((size) => Number(`${size}e${k - 6}`))).flat();
const FONT = "12px system-ui, sans-serif";

/** The narrowest view, as a share of the whole. */
const DEEPEST_ZOOM = 1e-5;

/** @param {string} name */
function colourOf(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** The part of an axis that is shown, or null for all of it. Plots may share one. */
export class Zoom {
  /** @type {Span | null} */
  span = null;
  /** @type {(() => void)[]} */
  listeners = [];

  /** @param {Span | null} span */
  set(span) {
    this.span = span;
    for (const listener of this.listeners) {
      listener();
    }
  }
}

/**
 * @param {Element} parent
 * @param {LegendEntry[]} entries
 */
export function showLegend(parent, entries) {
  sync(
    parent,
    "span",
    entries,
    ([sign, colour], place) => `${sign} ${colour} ${place}`,
    (item, [sign, colour, meaning]) => {
      if (!item.firstChild) {
        const mark = sign === "scale" ? add(item, "i", "scale") : add(item, "i", "", sign);
        mark.style.cssText = sign === "scale" ? `background: ${SCALE_GRADIENT}` : `color: var(--${colour})`;
        add(item, "span");
      }
      setText(item.children[1], meaning);
    },
  );
}

export class Plot {
  /** @type {Plot[]} */
  static all = [];
  /** @type {Picture | null} */
  picture = null;
  /** @type {uPlot | null} */
  chart = null;
  /** Where the buttons zoom in: the last place that was pointed at, as a share of the width. */
  focus = 0.5;

  /**
   * @param {Element} parent
   * @param {string} id
   * @param {{styles?: {colour: string, width?: number, dash?: number[]}[], zoom?: Zoom, wide?: boolean, height?: number}} options
   */
  constructor(parent, id, { styles = [], zoom = new Zoom(), wide = false, height = 220 } = {}) {
    this.styles = styles;
    this.height = height;
    this.zooms = { x: zoom, y: new Zoom() };
    this.figure = Object.assign(add(parent, "figure", wide ? "wide" : ""), { id, hidden: true });
    /** @type {HTMLElement} */
    this.caption = add(this.figure, "figcaption");
    this.title = add(this.caption, "span");
    this.addButton("+", "Zoom in", () => this.zoomBy(0.5));
    this.addButton("−", "Zoom out", () => this.zoomBy(2));
    this.reset = this.addButton("All", "Show all", () => this.showAll());
    this.legend = add(this.figure, "div", "legend");
    this.body = Object.assign(add(this.figure, "div", "canvas"), { tabIndex: 0, role: "group" });
    this.readout = Object.assign(add(this.body, "p", "readout"), { role: "status" });
    this.note = add(this.figure, "p", "note");
    this.body.addEventListener("dblclick", () => this.showAll());
    this.body.addEventListener("keydown", (event) => this.onKey(event));
    this.body.addEventListener("blur", () => this.chart?.setCursor({ left: -10, top: -10 }));
    zoom.listeners.push(() => this.draw());
    new ResizeObserver(() => this.chart && this.chart.width !== this.body.clientWidth && this.draw()).observe(
      this.figure,
    );
    Plot.all.push(this);
  }

  /**
   * The keyboard has keys for the same, so the buttons are no stops for Tab.
   * @param {string} sign
   * @param {string} title
   * @param {() => void} onclick
   */
  addButton(sign, title, onclick) {
    return Object.assign(add(this.caption, "button", "", sign), { title, ariaLabel: title, tabIndex: -1, onclick });
  }

  /** @param {Picture | null} picture null hides it */
  show(picture) {
    this.picture = picture;
    this.figure.hidden = picture === null;
    if (picture) {
      setText(this.title, picture.title);
      setText(this.note, picture.note ?? "");
      this.body.ariaLabel = picture.title;
      showLegend(this.legend, picture.legend);
      this.draw();
    }
  }

  /**
   * @param {"x" | "y"} name
   * @returns {Span}
   */
  shown(name) {
    return this.zooms[name].span ?? this.picture?.[name].range ?? [0, 1];
  }

  draw() {
    const { picture } = this;
    const size = { width: this.body.clientWidth, height: this.height };
    if (picture && size.width > 0) {
      const chart = this.chart ?? new uPlot({ ...size, ...this.options() }, undefined, this.body);
      this.chart = chart;
      this.reset.disabled = !this.zooms.x.span && !this.zooms.y.span;
      chart.axes[0].label = picture.x.label(this.shown("x"));
      chart.axes[1].label = picture.y.label(this.shown("y"));
      chart.setData(
        picture.lines?.[0].length ? picture.lines : [picture.x.range, ...this.allStyles().map(() => [null, null])],
      );
      chart.setSize(size);
      chart.redraw(false, true);
    }
  }

  /** uPlot draws its second axis only for a line, so a plot without any gets an empty one. */
  allStyles() {
    return this.styles.length ? this.styles : [{ colour: "ink" }];
  }

  /** @returns {Omit<uPlot.Options, "width" | "height">} */
  options() {
    return {
      legend: { show: false },
      padding: [8, 24, 0, 0],
      scales: { x: { time: false, range: () => this.shown("x") }, y: { range: () => this.shown("y") } },
      axes: [
        { ...this.axisOptions("x"), size: 26 },
        {
          ...this.axisOptions("y"),
          size: (_, texts) => 14 + 7.5 * Math.max(3, ...(texts ?? []).map((text) => text.length)),
        },
      ],
      series: [
        {},
        ...this.allStyles().map(({ colour, width = 1.8, dash }) => ({
          stroke: () => colourOf(colour),
          width,
          dash,
          points: { show: false },
        })),
      ],
      cursor: { points: { show: false }, drag: { x: true, y: true, uni: 24, dist: 6, setScale: false } },
      hooks: {
        drawAxes: [(chart) => this.paint(chart, this.picture?.under)],
        draw: [(chart) => this.paint(chart, this.picture?.over), (chart) => this.read(chart)],
        setCursor: [(chart) => this.read(chart)],
        setSelect: [(chart) => this.zoomToSelection(chart)],
      },
    };
  }

  /**
   * @param {"x" | "y"} name
   * @returns {uPlot.Axis}
   */
  axisOptions(name) {
    return {
      label: " ",
      labelSize: 18,
      font: FONT,
      labelFont: FONT,
      stroke: () => colourOf("faint"),
      grid: { stroke: () => colourOf("line"), width: 1 },
      ticks: { show: false },
      incrs: () => this.picture?.[name].steps ?? DECIMAL_STEPS,
      space: () => {
        const asked = this.picture?.[name].space?.(this.shown(name));
        return name === "x" ? Math.max(45, asked ?? 55) : Math.min(32, asked ?? 24);
      },
      values: (_, values, _axis, _space, step) => values.map((value) => this.picture?.[name].tick(value, step) ?? ""),
    };
  }

  /**
   * @param {uPlot} chart
   * @returns {Canvas}
   */
  canvasOf(chart) {
    return {
      context: chart.ctx,
      ratio: uPlot.pxRatio,
      box: chart.bbox,
      x: (value) => chart.valToPos(value, "x", true),
      y: (value) => chart.valToPos(value, "y", true),
      colour: colourOf,
    };
  }

  /**
   * @param {uPlot} chart
   * @param {((canvas: Canvas) => void) | undefined} painter
   */
  paint(chart, painter) {
    const { ctx, bbox } = chart;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    ctx.setLineDash([]);
    const font = FONT.replace("12", String(12 * uPlot.pxRatio));
    Object.assign(ctx, { font, textAlign: "center", textBaseline: "middle", lineWidth: uPlot.pxRatio });
    painter?.(this.canvasOf(chart));
    ctx.restore();
  }

  /** @param {uPlot} chart */
  read(chart) {
    const { left = -1, top = -1 } = chart.cursor;
    const text =
      left < 0 ? "" : this.picture?.read(chart.posToVal(left, "x"), chart.posToVal(top, "y"), this.canvasOf(chart));
    this.focus = left < 0 ? this.focus : left / chart.over.clientWidth;
    setText(this.readout, text ?? "");
  }

  /** @param {uPlot} chart */
  zoomToSelection(chart) {
    const { left, top, width, height } = chart.select;
    if (width > 0 && height > 0) {
      chart.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
      if (height < chart.over.clientHeight - 1) {
        this.zooms.y.span = this.within("y", chart.posToVal(top + height, "y"), chart.posToVal(top, "y"));
      }
      const across = width < chart.over.clientWidth - 1;
      this.zooms.x.set(
        across ? this.within("x", chart.posToVal(left, "x"), chart.posToVal(left + width, "x")) : this.zooms.x.span,
      );
    }
  }

  /**
   * This span, moved into the axis's range; null if it covers all of that.
   * @param {"x" | "y"} name
   * @param {number} from
   * @param {number} to
   * @returns {Span | null}
   */
  within(name, from, to) {
    const [low, high] = this.picture?.[name].range ?? [0, 1];
    const width = Math.max(to - from, DEEPEST_ZOOM * (high - low), 1e-12 * Math.abs(high));
    const start = Math.max(low, Math.min(high - width, from));
    return width < high - low ? [start, start + width] : null;
  }

  /** @param {number} factor */
  zoomBy(factor) {
    const [from, to] = this.shown("x");
    const fixed = from + this.focus * (to - from);
    const span = this.within("x", fixed + factor * (from - fixed), fixed + factor * (to - fixed));
    this.zooms.y.span = factor > 1 ? null : this.zooms.y.span;
    this.zooms.x.set(span);
  }

  showAll() {
    this.zooms.y.span = null;
    this.zooms.x.set(null);
  }

  /**
   * Moves the readout by a share of the width. At an edge, the view moves instead.
   * @param {number} share
   */
  moveReadout(share) {
    const [from, to] = this.shown("x");
    const next = this.focus + share;
    if (next < 0 || next > 1) {
      this.zooms.x.set(this.within("x", from + share * (to - from), to + share * (to - from)));
    }
    const left = Math.min(1, Math.max(0, next)) * (this.chart?.over.clientWidth ?? 0);
    this.chart?.setCursor({ left, top: this.chart.over.clientHeight / 2 });
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    /** @type {Record<string, () => void>} */
    const actions = {
      ArrowLeft: () => this.moveReadout(-0.02),
      ArrowRight: () => this.moveReadout(0.02),
      "+": () => this.zoomBy(0.5),
      "=": () => this.zoomBy(0.5),
      "-": () => this.zoomBy(2),
      0: () => this.showAll(),
    };
    if (event.key in actions && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      actions[event.key]();
    }
  }
}

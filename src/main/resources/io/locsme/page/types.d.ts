// The data that the Java classes of io.locsme.page write. Indices count snapshots, and times are
// seconds since 1970. Only the type checker reads this file.

/** page.Row */
interface Row {
  array_id: string;
  stream: string;
  beam: string;
  order: string;
  health: "silent" | "behind" | "poor" | "check" | "no_source" | "weak" | "good" | "nulling" | "listening" | "unknown";
  rank: number;
  words: string;
  codes: string[];
  earlier: string[];
  sinr_db: number | null;
  direction_deg: number | null;
  geographic: boolean;
  sources: number | null;
  snapshots: number;
  seconds: number | null;
  start_utc: number | null;
  age_seconds: number;
  lag_seconds: number;
  data_age_seconds: number;
  ended: boolean;
}

/** page.Counts */
interface Counts {
  arrays: number;
  silent: number;
  troubled: number;
  poor: number;
  ended: number;
  rejects: number;
}

/** watch.Board.Listing */
interface Listing extends Counts {
  rows: Row[];
  first: number;
  matching: number;
  connected: boolean;
  loading: boolean;
  now: number;
}

/** page.History.Shown */
interface Point {
  index: number;
  missing: number;
  utc?: number;
  made_at: number;
  sinr_db?: number;
  least_db?: number;
  waited: boolean;
  late: boolean;
  wanted: number[];
  others: number[];
}

/** page.SourceLog.Listed */
interface Source {
  id: number;
  azimuth_deg: number;
  elevation_deg: number;
  bearing_deg?: number;
  snr_db: number;
  wanted: boolean;
  frequency_hz?: number;
  bandwidth_hz?: number;
  speed_m_s?: number;
  last_index: number;
  present: boolean;
}

/** wire.Status.View */
interface View {
  sector_deg: number[];
  azimuth_deg: Span;
  pattern_db: number[];
  spatial_db: number[];
  frequency: Span;
  frequency_unit: string;
  before_db: number[];
  after_db: number[];
  heading_deg?: number;
  tuning_hz?: number;
  band_hz?: Span;
  subband_hz?: number;
  spectrum_snapshots?: number;
  calibrated?: boolean;
  gains?: { azimuth_deg: number; gain_db: number; wanted: boolean }[];
}

interface Warning {
  code: string;
  message: string;
}

/** page.BeamLog.Shown */
interface Beam {
  algorithm: string | null;
  index: number;
  sample_rate_hz: number | null;
  sound: boolean;
  wants_source: boolean;
  suppression_db: number | null;
  heard_index: number | null;
  earlier: (Warning & { first_index: number; last_index: number })[];
  history: Point[];
  sources: Source[];
  view: View | null;
  view_index: number;
}

/** beamform.diagnostics.Waterfall.Row */
interface WaterfallRow {
  start_index: number;
  end_index: number;
  centre_hz: number;
  width_hz: number;
  peak_db: number;
  levels: string;
}

/** page.KeptDetections.Shown */
type PackedDetection = [
  source: number,
  startIndex: number,
  endIndex: number,
  startUtc: number | null,
  azimuth: number,
  bearing: number | null,
  deviation: number,
  elevation: number | null,
  speed: number | null,
  frequency: number | null,
  bandwidth: number | null,
  snr: number,
];

/** page.StreamLog.Shown */
interface Stream {
  channels: { beam: string; low_hz: number; high_hz: number }[];
  waterfall: WaterfallRow[];
  detections: PackedDetection[];
  detection_count: number;
}

/** report.Clips */
interface Clips {
  file: string;
  from_seconds: number;
  to_seconds: number;
  speed: number;
  beam: string;
  sensor: string | null;
}

interface Reject {
  array_id: string | null;
  partition: number;
  offset: number;
  reason: string;
}

/** All that is known of one row. The beam is null where there are only rejects. */
interface Entry {
  row: Row;
  warnings: Warning[];
  beam: Beam | null;
  stream: Stream | null;
  clips?: Clips | null;
  why_no_clip?: string | null;
  rejects?: Reject[];
  reject_count?: number;
}

/** report.Report */
interface ReportData {
  live: boolean;
  written: number;
  counts: Counts;
  failures: string[];
  rejects: Reject[];
  entries: (Entry & { stream_number: number })[];
  streams: Stream[];
}

// The rest belongs to the page alone.

type Span = [number, number];

/** What the part of the address after # says. */
interface Address {
  id: string;
  beam: string;
  stream: string;
  filter: string;
  sort: string;
  page: string;
}

/** Where the data come from: the file itself, or the server. */
interface Feed {
  report: ReportData | null;
  list(address: Address, whole: boolean): Promise<Listing>;
  entry(address: Address): Promise<Entry | null>;
}

interface Column<T> {
  id: string;
  title: string;
  /** Its cells' classes. A narrow screen leaves out "minor" columns, and a phone "detail" too. */
  style?: string;
  text(row: T): string;
  /** With this, the table can be sorted by the column. */
  value?(row: T): number | string | null | undefined;
  /** For a cell that holds more than its text. */
  fill?(cell: HTMLElement, row: T): void;
}

interface Axis {
  label(shown: Span): string;
  range: Span;
  /** The distances between ticks to choose from, and the least number of pixels that one takes. */
  steps?: number[];
  space?(shown: Span): number;
  tick(value: number, step: number): string;
}

/** A stream's time, in the one unit that all its plots and tables use. */
interface Clock {
  axis: Axis;
  /** Whether it runs on to the present, as that of a running stream on the live page does. */
  running: boolean;
  /** Whether it is the recording's own UTC. */
  timed: boolean;
  /** Of each point of the history. */
  times: number[];
  at(index: number): number;
  text(time: number, precise?: boolean): string;
  length(snapshots: number): string;
}

/** Directions as bearings if the heading is known, and else as azimuths. */
interface Angles {
  name: string;
  axis: Axis;
  /** From an azimuth on the ground, as the history has it. */
  ofGround(azimuth: number): number;
  /** From an azimuth of the array, as it lay at the time of the curves. */
  ofArray(azimuth: number): number;
  text(angle: number): string;
  /** The sector, with copies a turn to each side. */
  sectors: Span[];
}

/** What the parts of the detail draw from. */
interface Scene {
  row: Row;
  beam: Beam;
  stream: Stream;
  clock: Clock;
  angles: Angles;
  detections: Detection[];
}

interface Detection {
  key: string;
  source: number;
  start: number;
  end: number;
  snapshots: number;
  direction: number;
  deviation: number;
  elevation: number | null;
  speed: number | null;
  frequency: number | null;
  bandwidth: number | null;
  snr: number;
  wanted: boolean;
}

/** A sign, the name of its colour's variable, and its meaning. The sign "scale" is the colour scale. */
type LegendEntry = [sign: string, colour: string, meaning: string];

/** Draws in a plot's own units. */
interface Canvas {
  context: CanvasRenderingContext2D;
  ratio: number;
  box: uPlot.BBox;
  x(value: number): number;
  y(value: number): number;
  colour(name: string): string;
}

interface Picture {
  title: string;
  legend: LegendEntry[];
  note?: string;
  x: Axis;
  y: Axis;
  /** The x values in order, and the y values of each of the plot's lines. */
  lines?: [number[], ...(number | null)[][]];
  under?(canvas: Canvas): void;
  over?(canvas: Canvas): void;
  read(x: number, y: number, canvas: Canvas): string;
}

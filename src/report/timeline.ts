// Links over time, as a bar chart. All times are in UTC.

import { counted, grouped, type Html, html, percent } from "./html.ts";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
/** A week of hours. More bars than this would be thinner than a pixel on a phone. */
const MAX_BARS = 168;
const MAX_TICKS = 8;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const iso = (time: number): string => new Date(time).toISOString();
const yearOf = (time: number): number => new Date(time).getUTCFullYear();
const monthName = (time: number): string => MONTHS[new Date(time).getUTCMonth()];
const dayName = (time: number): string => `${new Date(time).getUTCDate()} ${monthName(time)}`;
const clock = (time: number): string => iso(time).slice(11, 16);

/** As in `2 Mar 2026`. */
export const dateName = (time: number): string => `${dayName(time)} ${yearOf(time)}`;
/** As in `2 Mar 2026, 01:30`. */
export const timeName = (time: number): string => `${dateName(time)}, ${clock(time)}`;

/** What a bar stands for. Its periods are numbered without gaps. */
interface Unit {
  readonly name: string;
  numberOf(time: number): number;
  startOf(number: number): number;
  /** How many periods may lie between two ticks. */
  readonly steps: readonly number[];
  label(time: number): string;
  tick(time: number): string;
}

const fixed = (length: number) => ({
  numberOf: (time: number) => Math.floor(time / length),
  startOf: (number: number) => number * length,
});

const years = (name: string, length: number): Unit => ({
  name,
  numberOf: (time) => Math.floor(yearOf(time) / length),
  startOf: (number) => Date.UTC(number * length, 0),
  steps: [1, 2, 5, 10, 25],
  label: (time) => `${yearOf(time)}`,
  tick: (time) => `${yearOf(time)}`,
});

/** The finest comes first. The last has few enough periods for any year of four digits. */
const UNITS: readonly Unit[] = [
  {
    name: "hour",
    ...fixed(HOUR),
    steps: [1, 2, 3, 6, 12, 24],
    label: timeName,
    tick: (time) => (time % DAY === 0 ? dayName(time) : clock(time)),
  },
  { name: "day", ...fixed(DAY), steps: [1, 2, 7, 14, 28], label: dateName, tick: dayName },
  {
    name: "month",
    numberOf: (time) => yearOf(time) * 12 + new Date(time).getUTCMonth(),
    startOf: (number) => Date.UTC(Math.floor(number / 12), number % 12),
    steps: [1, 2, 3, 6, 12, 24],
    label: (time) => `${monthName(time)} ${yearOf(time)}`,
    tick: (time) => (monthName(time) === "Jan" ? `${yearOf(time)}` : monthName(time)),
  },
  years("year", 1),
  years("century", 100),
];

export interface Timeline {
  readonly unit: Unit;
  /** The number of the first period. */
  readonly first: number;
  /** Links in each period, with 0 for a gap. */
  readonly bars: readonly number[];
  /** The start of the first hour with links, and the end of the last. */
  readonly start: number;
  readonly end: number;
}

/** `hours` are in order. There is no timeline if none has a time. */
export function toTimeline(hours: readonly (readonly [hour: string | null, links: number])[]): Timeline | undefined {
  const timed = hours.flatMap(([hour, links]) => (hour === null ? [] : [[Date.parse(`${hour}:00Z`), links]]));
  if (timed.length === 0) return undefined;
  const [start, last] = [timed[0][0], timed[timed.length - 1][0]];
  const unit = UNITS.find(({ numberOf }) => numberOf(last) - numberOf(start) < MAX_BARS) ?? UNITS[UNITS.length - 1];
  const first = unit.numberOf(start);
  const bars = new Array<number>(unit.numberOf(last) - first + 1).fill(0);
  for (const [time, links] of timed) bars[unit.numberOf(time) - first] += links;
  return { unit, first, bars, start, end: last + HOUR };
}

/** As in `2 Mar 2026 to 5 Mar 2026`. */
export function spanName({ start, end }: Timeline): string {
  const [first, last] = [dateName(start), dateName(end - 1)];
  return first === last ? first : `${first} to ${last}`;
}

/** Round values from 0 to at least `most`. */
function gridOf(most: number): number[] {
  const power = 10 ** Math.floor(Math.log10(Math.max(most / 4, 1)));
  const step = power * ([1, 2, 5].find((factor) => factor * power * 4 >= most) ?? 10);
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, index) => index * step);
}

/** `top` is the end of the scale, all of whose marks are written alike. */
function compact(count: number, top: number): string {
  const thousands = top < 10_000 || count === 0 ? 0 : Math.min(Math.floor(Math.log10(count) / 3), 3);
  return thousands === 0 ? grouped(count) : `${count / 1000 ** thousands}${" kMB"[thousands]}`;
}

export function chart({ unit, first, bars }: Timeline): Html {
  const timeOf = (index: number): number => unit.startOf(first + index);
  const most = Math.max(...bars);
  const grid = gridOf(most);
  const top = grid[grid.length - 1];
  const step = unit.steps.find((each) => bars.length <= each * MAX_TICKS) ?? bars.length;
  const hasFewTicks = bars.length <= (step * MAX_TICKS) / 2;
  const peak = `The most is ${counted(most, "link")}, in the ${unit.name} of ${unit.label(timeOf(bars.indexOf(most)))}.`;

  const columns = bars.map((links, index) => {
    const number = first + index;
    // A narrow screen shows only every other tick.
    const rank = hasFewTicks || number % (2 * step) === 0 ? "tick" : "tick minor";
    return html`<div title="${unit.label(timeOf(index))}: ${counted(links, "link")}">
      ${links > 0 && html`<i style="height:${percent(links / top)}"></i>`}
      ${number % step === 0 && html`<span class="${rank}">${unit.tick(timeOf(index))}</span>`}
    </div>`;
  });
  const rows = bars.map(
    (links, index) => html`<tr><th scope="row">${unit.label(timeOf(index))}</th><td>${grouped(links)}</td></tr>`,
  );
  return html`<div class="chart" role="img" aria-label="A bar chart of links in each ${unit.name}. ${peak}">
      ${grid.map((value) => html`<div class="rule" style="bottom:${percent(value / top)}"><span>${compact(value, top)}</span></div>`)}
      <div class="columns">${columns}</div>
    </div>
    <details><summary>${peak} <span>All figures</span></summary><table class="figures">${rows}</table></details>`;
}

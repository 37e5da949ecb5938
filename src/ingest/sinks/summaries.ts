// One entry for each code of finding, for `lint --summary` and the report.

import type { Finding } from "../../link/validate/finding.ts";
import { type Field, fieldNamed, type Row } from "../fields.ts";
import type { Cell } from "../output/columns.ts";
import { cellOf } from "../output/rows.ts";
import { formatTime } from "../time.ts";
import { type FindingListener, FindingSink } from "./findings.ts";
import type { SinkKind } from "./plan.ts";

/** The findings of one code. */
export interface FindingSummary {
  code: Finding["code"];
  severity: Finding["severity"];
  count: number;
  /** The earliest and the latest time of a record with it, if any has a time. */
  first: string | null;
  last: string | null;
  /** The first that was met. `value` is an excerpt of the Link value, and `offset` the place in that. */
  example: { file: string; record: number; offset: number; message: string; value: string };
  /** The fields that were asked for, of that example's response. */
  cells: Cell[];
}

/** One thread's share of a summary. Without any time, `first` is later than `last`. */
export interface CodeCount extends Omit<FindingSummary, "first" | "last"> {
  first: number;
  last: number;
  /** Where the example was met. */
  task: number;
}

const EXCERPT_REACH = 120;

export class FindingCounter implements FindingListener<CodeCount[]> {
  readonly fields: readonly Field[];
  readonly #asked: readonly Field[];
  readonly #task: () => number;
  readonly #byCode = new Map<string, CodeCount>();

  constructor(task: () => number, fields: readonly string[] = []) {
    this.#asked = fields.map(fieldNamed);
    this.fields = [fieldNamed("time"), ...this.#asked];
    this.#task = task;
  }

  add(row: Row, { code, severity, message }: Finding, value: string, at: number): void {
    const { file, record, time } = row.exchange;
    let entry = this.#byCode.get(code);
    if (!entry) {
      const start = Math.max(0, at - EXCERPT_REACH);
      const lead = start > 0 ? "…" : "";
      const excerpt = [lead, value.slice(start, at + EXCERPT_REACH), at + EXCERPT_REACH < value.length ? "…" : ""];
      const example = { file, record, offset: lead.length + at - start, message, value: excerpt.join("") };
      const [first, last] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      const cells = this.#asked.map((field) => cellOf(field, row));
      entry = { code, severity, count: 0, first, last, example, cells, task: this.#task() };
      this.#byCode.set(code, entry);
    }
    entry.count++;
    if (time === undefined) return;
    entry.first = Math.min(entry.first, time);
    entry.last = Math.max(entry.last, time);
  }

  snapshot(): CodeCount[] {
    return [...this.#byCode.values()];
  }
}

const timeOf = (time: number): string | null => (Number.isFinite(time) ? formatTime(time) : null);

/** Errors first, and then by falling count. */
export function mergeSummaries(snapshots: readonly CodeCount[][]): FindingSummary[] {
  const byCode = new Map<string, CodeCount>();
  for (const entry of snapshots.flat().sort((a, b) => a.task - b.task)) {
    const known = byCode.get(entry.code);
    if (known) {
      known.count += entry.count;
      known.first = Math.min(known.first, entry.first);
      known.last = Math.max(known.last, entry.last);
    } else byCode.set(entry.code, { ...entry });
  }
  return [...byCode.values()]
    .map(({ task: _, first, last, ...rest }) => ({ ...rest, first: timeOf(first), last: timeOf(last) }))
    .sort(
      (a, b) =>
        Number(a.severity > b.severity) - Number(a.severity < b.severity) ||
        b.count - a.count ||
        (a.code < b.code ? -1 : 1),
    );
}

export const summaries: SinkKind<
  { fields: readonly string[]; ignore?: readonly string[] },
  CodeCount[],
  FindingSummary[]
> = {
  open: ({ fields, ignore }, { job, task }) =>
    new FindingSink(new FindingCounter(task, fields), job.defaultRel, { ignore }),
  merge: mergeSummaries,
};

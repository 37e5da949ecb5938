import { settle } from "../../link/settings.ts";
import type { Finding } from "../../link/validate/finding.ts";
import { RULES } from "../../link/validate/rules.ts";
import { Linter } from "../../link/validate/validate.ts";
import { type Field, fieldNamed, type Row } from "../fields.ts";
import { partsOf, tokenizePart } from "../long-values.ts";
import { atOffset, type Sink, type Visit } from "../sink.ts";
import { formatTime } from "../time.ts";

export interface FindingListener {
  readonly needsTime?: boolean;
  /** `finding.offset` counts from the start of the record, and `at` from that of `value`. */
  add(row: Row, finding: Finding, value: string, at: number): void;
  flush?(): void;
}

/** Validates each value. With a filter, only the records that have a matching link are checked. */
export class FindingSink implements Sink<void> {
  readonly fields: readonly Field[];
  readonly linter: Linter;
  readonly #listener: FindingListener;

  constructor(listener: FindingListener, defaultRel: string | undefined, rules = RULES) {
    this.fields = listener.needsTime ? [fieldNamed("time")] : [];
    this.linter = new Linter(settle({ defaultRel }), rules);
    this.#listener = listener;
  }

  record({ row, offset, isMatch }: Visit): void {
    if (!isMatch) return;
    const { values, kind, base } = row.exchange;
    // A document is a body, which no proxy limits as it does a header.
    const field = { base, links: new Map(), bytes: kind === "document" ? Number.POSITIVE_INFINITY : 0 };
    for (const [index, value] of values.entries()) {
      const lead = values.length > 1 ? `field line ${index + 1}: ` : "";
      for (const [part, start] of partsOf(value)) {
        // Duplicates are looked for within a part, so that memory stays bounded.
        if (start > 0) field.links.clear();
        for (const finding of this.linter.check(part, field, tokenizePart)) {
          const message = lead + atOffset(finding, offset + start);
          const at = start + finding.offset;
          this.#listener.add(row, { ...finding, offset: offset + at, message }, value, at);
        }
      }
    }
  }

  flush(): void {
    this.#listener.flush?.();
  }

  snapshot(): void {}
}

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
}

const EXCERPT_REACH = 120;

/** Keeps one entry for each code. */
export class FindingCounter implements FindingListener {
  readonly needsTime = true;
  readonly #byCode = new Map<string, Omit<FindingSummary, "first" | "last"> & { times: number[] }>();

  add(
    { exchange: { file, record, time } }: Row,
    { code, severity, message }: Finding,
    value: string,
    at: number,
  ): void {
    let entry = this.#byCode.get(code);
    if (!entry) {
      const start = Math.max(0, at - EXCERPT_REACH);
      const lead = start > 0 ? "…" : "";
      const excerpt = [lead, value.slice(start, at + EXCERPT_REACH), at + EXCERPT_REACH < value.length ? "…" : ""].join(
        "",
      );
      entry = {
        code,
        severity,
        count: 0,
        times: [],
        example: { file, record, offset: lead.length + at - start, message, value: excerpt },
      };
      this.#byCode.set(code, entry);
    }
    entry.count++;
    if (time !== undefined)
      entry.times = [Math.min(entry.times[0] ?? time, time), Math.max(entry.times[1] ?? time, time)];
  }

  /** Errors first, and then by falling count. */
  summaries(): FindingSummary[] {
    const all = [...this.#byCode.values()].map(({ code, severity, count, times, example }) => {
      const [first = null, last = null] = times.map(formatTime);
      return { code, severity, count, first, last, example };
    });
    return all.sort(
      (a, b) =>
        Number(a.severity > b.severity) - Number(a.severity < b.severity) ||
        b.count - a.count ||
        (a.code < b.code ? -1 : 1),
    );
  }
}

import { type Field, fieldNamed, type Row } from "../fields.ts";
import type { Outcome } from "../outcome.ts";
import { rowFormat } from "../output/rows.ts";
import { type Stats, shortKey } from "../output/stats.ts";
import { Tally } from "../output/tally.ts";
import { GROUP_KIND } from "../scanner/memory.ts";
import type { Template } from "../scanner/program.ts";
import type { Sink, Visit } from "../sink.ts";
import { CountSink } from "./counts.ts";
import { FindingCounter, FindingSink, type FindingSummary } from "./findings.ts";

export interface ReportCounts {
  stats: Stats;
  /** As in `2026-03-02T01`, in order. Links without a time come last. */
  hours: [hour: string | null, links: number][];
  /** Most first. */
  targets: [href: string, links: number][];
  /** The most by which a target's count may be too low. */
  targetsError: number;
  findings: FindingSummary[];
}

const TOP_TARGETS = 100;

/** All that a report shows, in one pass. */
export class ReportSink implements Sink<ReportCounts> {
  readonly fields: readonly Field[] = [fieldNamed("hour")];
  readonly #counts = new CountSink(["hour"]);
  readonly #targetKey = rowFormat("key", [fieldNamed("href")]);
  readonly #targets = new Tally();
  readonly #summary = new FindingCounter();
  readonly #findings: FindingSink;

  constructor(defaultRel: string | undefined) {
    this.#findings = new FindingSink(this.#summary, defaultRel);
  }

  link(row: Row): void {
    this.#counts.link(row);
    this.#targets.add(shortKey(this.#targetKey.format(row)), 1);
  }

  record(visit: Visit): void {
    this.#findings.record(visit);
  }

  judgeLink(rest: string): number {
    return this.#findings.judgeLink(rest);
  }

  templates(file: string): (Template | undefined)[] {
    return [...this.#counts.templates(file), this.#targetKey.template(file)];
  }

  count(kind: number, name: Uint8Array, count: number): void {
    if (kind <= GROUP_KIND) this.#counts.count(kind, name, count);
    else this.#targets.add(shortKey(name), count);
  }

  endFile(outcome: Outcome): void {
    this.#counts.endFile(outcome);
  }

  finish(): ReportCounts {
    const { by: _, groups = [], ...stats } = this.#counts.finish();
    const hours = groups.map(({ key, links }): ReportCounts["hours"][number] => [key[0] as string | null, links]);
    return {
      stats,
      hours: hours.sort(([a], [b]) => ((a ?? "z") < (b ?? "z") ? -1 : 1)),
      targets: this.#targets.sorted(TOP_TARGETS).map(([key, links]) => [JSON.parse(key)[0], links]),
      targetsError: this.#targets.error,
      findings: this.#summary.summaries(),
    };
  }
}

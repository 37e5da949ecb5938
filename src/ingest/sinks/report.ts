import type { Linter } from "../../link/validate/validate.ts";
import { fieldNamed } from "../fields.ts";
import { rowFormat } from "../output/rows.ts";
import { type Stats, shortKey } from "../output/stats.ts";
import { Tally } from "../output/tally.ts";
import type { Sink, Visit } from "../sink.ts";
import { LinkCounter } from "./counts.ts";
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
export class ReportSink extends LinkCounter implements Sink<ReportCounts> {
  readonly linter: Linter;
  readonly #targets = new Tally();
  readonly #summary = new FindingCounter();
  readonly #findings: FindingSink;

  constructor(defaultRel: string | undefined) {
    super(["hour"]);
    this.groupings.push({
      key: rowFormat("key", [fieldNamed("href")]),
      add: (key, links) => this.#targets.add(shortKey(key), links),
    });
    this.#findings = new FindingSink(this.#summary, defaultRel);
    this.linter = this.#findings.linter;
  }

  record(visit: Visit): void {
    this.#findings.record(visit);
  }

  snapshot(): ReportCounts {
    const { by: _, groups = [], ...stats } = this.builder.build();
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

import type { Linter } from "../../link/validate/validate.ts";
import { fieldNamed } from "../fields.ts";
import { rowFormat } from "../output/rows.ts";
import { type Stats, shortKey } from "../output/stats.ts";
import { type SavedTally, Tally } from "../output/tally.ts";
import type { Sink, Visit } from "../sink.ts";
import { counts, LinkCounter } from "./counts.ts";
import { FindingSink } from "./findings.ts";
import type { SinkKind } from "./plan.ts";
import { type CodeCount, FindingCounter, type FindingSummary, mergeSummaries } from "./summaries.ts";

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

interface ReportSnapshot {
  /** By hour. */
  stats: Stats;
  targets: SavedTally;
  findings: CodeCount[];
}

const TOP_TARGETS = 100;

/** All that a report shows, in one pass. */
export class ReportSink extends LinkCounter implements Sink<ReportSnapshot> {
  readonly linter: Linter;
  readonly #targets = new Tally();
  readonly #findings: FindingSink<CodeCount[]>;

  constructor(defaultRel: string | undefined, task = () => 0) {
    super(["hour"]);
    this.groupings.push({
      key: rowFormat("key", [fieldNamed("href")]),
      add: (key, links) => this.#targets.add(shortKey(key), links),
    });
    this.#findings = new FindingSink(new FindingCounter(task), defaultRel);
    this.linter = this.#findings.linter;
  }

  record(visit: Visit): void {
    this.#findings.record(visit);
  }

  snapshot(): ReportSnapshot {
    return { stats: this.builder.build(), targets: this.#targets.save(), findings: this.#findings.snapshot() };
  }
}

export const report: SinkKind<object, ReportSnapshot, ReportCounts> = {
  open: (_, { job, task }) => new ReportSink(job.defaultRel, task),
  merge(snapshots) {
    const { by: _, groups = [], ...stats } = counts.merge(snapshots.map(({ stats }) => stats));
    const hours = groups.map(({ key, links }): ReportCounts["hours"][number] => [key[0] as string | null, links]);
    const targets = new Tally();
    for (const snapshot of snapshots) targets.merge(snapshot.targets);
    return {
      stats,
      hours: hours.sort(([a], [b]) => ((a ?? "z") < (b ?? "z") ? -1 : 1)),
      targets: targets.sorted(TOP_TARGETS).map(([key, links]) => [JSON.parse(key)[0], links]),
      targetsError: targets.error,
      findings: mergeSummaries(snapshots.map(({ findings }) => findings)),
    };
  },
};

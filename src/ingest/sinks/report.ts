import { Auditor, type AuditSnapshot } from "../../audit/auditor.ts";
import { type Conclusion, conclude } from "../../audit/conclude.ts";
import { MAX_ANSWERS } from "../../audit/join/answers.ts";
import { MAX_PAGES } from "../../audit/join/pages.ts";
import { MAX_REFERENCES } from "../../audit/join/references.ts";
import type { Linter } from "../../link/validate/validate.ts";
import { type Field, fieldNamed } from "../fields.ts";
import { rowFormat } from "../output/rows.ts";
import { type Stats, shortKey } from "../output/stats.ts";
import { type SavedTally, Tally } from "../output/tally.ts";
import type { Sink, Visit } from "../sink.ts";
import { AUDIT_FIELDS, type AuditPlan } from "./audit.ts";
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
  /** What only an audit finds. */
  audit?: Conclusion;
}

interface ReportSnapshot {
  /** By hour. */
  stats: Stats;
  targets: SavedTally;
  findings: CodeCount[];
  audit: AuditSnapshot;
}

const TOP_TARGETS = 100;
/** A sixteenth of an audit's, since a report runs on every core. */
const LIMITS = { answers: MAX_ANSWERS / 16, references: MAX_REFERENCES / 16, pages: MAX_PAGES / 16 };

/** All that a report shows, in one pass. */
export class ReportSink extends LinkCounter implements Sink<ReportSnapshot> {
  readonly linter: Linter;
  readonly auditor: Auditor;
  readonly #targets = new Tally();
  readonly #findings: FindingSink<CodeCount[]>;

  constructor(defaultRel: string | undefined, task = () => 0, ignore: readonly string[] = []) {
    super(["hour"]);
    this.groupings.push({
      key: rowFormat("key", [fieldNamed("href")]),
      add: (key, links) => this.#targets.add(shortKey(key), links),
    });
    this.#findings = new FindingSink(new FindingCounter(task), defaultRel, { ignore });
    this.linter = this.#findings.linter;
    this.auditor = new Auditor({ ignore, defaultRel, limits: LIMITS });
  }

  override get fields(): readonly Field[] {
    return [...super.fields, ...AUDIT_FIELDS];
  }

  record(visit: Visit): void {
    this.#findings.record(visit);
    this.auditor.add(visit.row.exchange, visit.isMatch);
  }

  snapshot(): ReportSnapshot {
    return {
      stats: this.builder.build(),
      targets: this.#targets.save(),
      findings: this.#findings.snapshot(),
      audit: this.auditor.snapshot(),
    };
  }
}

export const report: SinkKind<AuditPlan, ReportSnapshot, ReportCounts> = {
  open: ({ ignore }, { job, task }) => new ReportSink(job.defaultRel, task, ignore),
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
      audit: conclude(snapshots.map(({ audit }) => audit)),
    };
  },
};

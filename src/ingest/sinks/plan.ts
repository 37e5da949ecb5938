// The sinks that several threads can feed. A plan names one and holds its options, as plain data.
// Each thread opens a sink of its own, and their snapshots are merged at the end.

import type { Job } from "../job.ts";
import type { Write } from "../output/text-writer.ts";
import type { Sink } from "../sink.ts";
import { counts } from "./counts.ts";
import { missing, rows } from "./rows.ts";

export interface SinkContext {
  readonly job: Job;
  /** Only for a sink that `writes`. */
  readonly write: Write;
  /**
   * The number of the file or range at hand, which grows through the input. No two threads have the same one,
   * so it tells which of them met something first.
   */
  task(): number;
}

export interface SinkKind<Options, Snapshot, Result = Snapshot> {
  /**
   * Whether it has output on the way, which then keeps the order of the input. Its snapshot must be of what it has met
   * since the last one, so that a range can be dropped.
   */
  readonly writes?: boolean;
  /** How many threads it gets unless the user says, if each keeps much in memory. */
  readonly mostThreads?: number;
  /** If it never reads a record's number, threads need not count the lines before each range. */
  ignoresRecords?(options: Options): boolean;
  open(options: Options, context: SinkContext): Sink<Snapshot>;
  /** Takes one snapshot or more, in any order. */
  merge(snapshots: readonly Snapshot[]): Result;
}

/** Those that bring much code load only when they are used. */
const KINDS = {
  rows: async () => rows,
  missing: async () => missing,
  counts: async () => counts,
  findings: async () => (await import("./findings.ts")).findings,
  summaries: async () => (await import("./summaries.ts")).summaries,
  audit: async () => (await import("./audit.ts")).audit,
  report: async () => (await import("./report.ts")).report,
};

export type SinkName = keyof typeof KINDS;
type KindOf<Name extends SinkName> = Awaited<ReturnType<(typeof KINDS)[Name]>>;
export type SinkPlan<Name extends SinkName = SinkName> = { kind: Name } & Parameters<KindOf<Name>["open"]>[0];
export type ResultOf<Name extends SinkName> = ReturnType<KindOf<Name>["merge"]>;

export function loadSink<Name extends SinkName>(
  plan: SinkPlan<Name>,
): Promise<SinkKind<SinkPlan<Name>, unknown, ResultOf<Name>>> {
  return KINDS[plan.kind]() as Promise<SinkKind<SinkPlan<Name>, unknown, ResultOf<Name>>>;
}

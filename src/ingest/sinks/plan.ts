// The sinks that several threads can feed, as plain data.

import { type Stats, StatsBuilder } from "../output/stats.ts";
import type { Sink } from "../sink.ts";
import { CountSink } from "./counts.ts";
import { MissingSink, type RowOptions, RowSink, type Write } from "./rows.ts";

export type SinkPlan = ({ kind: "rows" | "missing" } & RowOptions) | { kind: "counts"; by: readonly string[] };

/** Whether its output must keep the input's order. */
export const writesRows = (plan: SinkPlan): boolean => plan.kind !== "counts";

export function openSink(plan: SinkPlan, write: Write): Sink<Stats | undefined> {
  if (plan.kind === "counts") return new CountSink(plan.by);
  return plan.kind === "rows" ? new RowSink(plan, write) : new MissingSink(plan, write);
}

/** Adds up what the sinks of several threads finished with. */
export function mergeResults(results: readonly unknown[]): Stats {
  const builder = new StatsBuilder();
  for (const stats of results) if (stats) builder.add(stats as Stats);
  return builder.build();
}

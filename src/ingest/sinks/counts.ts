import { normalizeRel } from "../../link/link.ts";
import { authorityOf, type Field, fieldNamed, hostOf, type Row } from "../fields.ts";
import type { Outcome } from "../outcome.ts";
import { type RowFormat, rowFormat } from "../output/rows.ts";
import { type Stats, StatsBuilder } from "../output/stats.ts";
import type { Sink } from "../sink.ts";
import type { SinkKind } from "./plan.ts";

/** Counts links by the values of some fields. */
export interface Grouping {
  /** Writes a group's key. */
  readonly key: RowFormat;
  /** Bytes are valid only during the call. */
  add(key: string | Uint8Array, links: number): void;
}

/** What links are counted by, as it is spelled. */
export type Spelling = "rel" | "authority" | "param";

/** Counts the links of all its files together, and by group if fields are named. */
export abstract class LinkCounter {
  readonly groupings: Grouping[] = [];
  protected readonly builder: StatsBuilder;

  constructor(by: readonly string[]) {
    const fields = by.map(fieldNamed);
    this.builder = new StatsBuilder(fields.map(({ name }) => name));
    if (by.length > 0)
      this.groupings.push({ key: rowFormat("key", fields), add: (key, links) => this.builder.countGroup(key, links) });
  }

  get fields(): readonly Field[] {
    return this.groupings.flatMap(({ key }) => key.fields);
  }

  link(row: Row): void {
    this.count("rel", row.rel, 1);
    this.count("authority", authorityOf(row.href), 1);
    for (const param of row.params) this.count("param", param[0], 1);
    for (const grouping of this.groupings) grouping.add(grouping.key.format(row), 1);
  }

  count(what: Spelling, name: string, links: number): void {
    const { builder } = this;
    if (what === "rel") builder.count("rels", normalizeRel(name), links);
    else if (what === "param") builder.count("params", name.toLowerCase(), links);
    else if (hostOf(name) !== "") builder.count("hosts", hostOf(name), links);
  }

  endFile(outcome: Outcome): void {
    for (const total of ["records", "values", "links", "unread"] as const) this.builder.totals[total] += outcome[total];
    for (const [code, count] of Object.entries(outcome.problems)) this.builder.count("problems", code, count);
  }
}

export class CountSink extends LinkCounter implements Sink<Stats> {
  constructor(by: readonly string[] = []) {
    super(by);
  }

  snapshot(): Stats {
    return this.builder.build();
  }
}

export const counts: SinkKind<{ by: readonly string[] }, Stats> = {
  ignoresRecords: ({ by }) => !by.includes("record"),
  open: ({ by }) => new CountSink(by),
  merge(snapshots) {
    if (snapshots.length === 1) return snapshots[0];
    const builder = new StatsBuilder();
    for (const stats of snapshots) builder.add(stats);
    return builder.build();
  },
};

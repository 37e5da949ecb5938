// Counts of links, and their saved form.

import { Tally } from "./tally.ts";

const TOTALS = ["records", "values", "links", "unread"] as const;
export const TABLES = ["rels", "hosts", "params", "problems"] as const;
export type TableName = (typeof TABLES)[number];

/** What `linkwire stats --json` writes. Tables have no prototype. */
export interface Stats {
  version: 1;
  /** Lines, entries or responses, with or without a Link field. */
  records: number;
  /** Field lines. */
  values: number;
  links: number;
  /** Records or files that could not be read. */
  unread: number;
  /** False if a table outgrew its cap. */
  exact: boolean;
  /** For each table that is not exact, the most by which any of its counts may be too low. */
  maxError: Partial<Record<TableName, number>>;
  rels: Record<string, number>;
  hosts: Record<string, number>;
  params: Record<string, number>;
  problems: Record<string, number>;
}

/** The host of an authority: without user and port, in lowercase. */
export function hostOf(authority: string): string {
  const host = authority.slice(authority.lastIndexOf("@") + 1);
  const colon = host.lastIndexOf(":");
  return (colon > host.lastIndexOf("]") ? host.slice(0, colon) : host).toLowerCase();
}

export class StatsBuilder {
  readonly totals = { records: 0, values: 0, links: 0, unread: 0 };
  readonly tables = { rels: new Tally(), hosts: new Tally(), params: new Tally(), problems: new Tally() };

  add(stats: Stats): void {
    for (const total of TOTALS) this.totals[total] += stats[total];
    for (const name of TABLES) {
      const table = this.tables[name];
      table.error += stats.maxError[name] ?? 0;
      for (const [key, count] of Object.entries(stats[name])) table.add(key, count);
    }
  }

  build(): Stats {
    const { rels, hosts, params, problems } = this.tables;
    const inexact = TABLES.filter((name) => this.tables[name].error > 0);
    return {
      version: 1,
      ...this.totals,
      exact: inexact.length === 0,
      maxError: Object.fromEntries(inexact.map((name) => [name, this.tables[name].error])),
      rels: rels.toRecord(),
      hosts: hosts.toRecord(),
      params: params.toRecord(),
      problems: problems.toRecord(),
    };
  }
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function checkCount(value: unknown, path: string): void {
  if (!Number.isSafeInteger(value) || (value as number) < 0) throw new TypeError(`${path} is not a count`);
}

/** Checks a saved report. Throws a `TypeError` that names the bad member. */
export function readStats(saved: unknown): Stats {
  if (!isRecord(saved) || !("version" in saved)) throw new TypeError('it has no "version"');
  if (saved.version !== 1)
    throw new TypeError(`it has version ${JSON.stringify(saved.version)}, and this release reads version 1`);
  const stats: Record<string, unknown> = { unread: 0, maxError: {}, ...saved };
  for (const total of TOTALS) checkCount(stats[total], total);
  for (const name of [...TABLES, "maxError"]) {
    const table = stats[name];
    if (!isRecord(table)) throw new TypeError(`${name} is not an object`);
    for (const [key, count] of Object.entries(table)) checkCount(count, `${name}[${JSON.stringify(key)}]`);
  }
  return stats as unknown as Stats;
}

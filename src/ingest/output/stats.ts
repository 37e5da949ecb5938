// Counts of links, and their saved form.

import { utf8 } from "../bytes.ts";
import { hardenJson } from "./escape.ts";
import { MAX_NAME_LENGTH, shortName, Tally } from "./tally.ts";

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
  maxError: Partial<Record<TableName | "groups", number>>;
  rels: Record<string, number>;
  hosts: Record<string, number>;
  params: Record<string, number>;
  problems: Record<string, number>;
  /** The fields that links were grouped by, if any. */
  by?: string[];
  /** Most links first. A key has one value for each of those fields, as a row would have it. */
  groups?: { key: unknown[]; links: number }[];
}

/** The tables, and the groups. */
type TallyName = TableName | "groups";

/** A group's key is cut cell by cell, so that it stays JSON. */
export function shortKey(key: string | Uint8Array): string | Uint8Array {
  if (key.length <= MAX_NAME_LENGTH) return key;
  const text = typeof key === "string" ? key : utf8(key);
  return text.length <= MAX_NAME_LENGTH
    ? text
    : hardenJson(JSON.stringify((JSON.parse(text) as unknown[]).map(shortCell)));
}

function shortCell(cell: unknown): unknown {
  const text = typeof cell === "string" ? cell : JSON.stringify(cell);
  return text.length > MAX_NAME_LENGTH ? shortName(text) : cell;
}

export class GroupingError extends Error {}

export class StatsBuilder {
  readonly totals = { records: 0, values: 0, links: 0, unread: 0 };
  readonly #tallies: Record<TallyName, Tally> = {
    rels: new Tally(),
    hosts: new Tally(),
    params: new Tally(),
    problems: new Tally(),
    groups: new Tally(),
  };
  #by: readonly string[] | undefined;

  /** Without `by`, the first report that is added sets it. */
  constructor(by?: readonly string[]) {
    this.#by = by;
  }

  count(table: TableName, name: string, count: number, maxText?: number): void {
    this.#tallies[table].add(shortName(name), count, maxText);
  }

  /** The key is JSON. */
  countGroup(key: string | Uint8Array, count: number, maxText?: number): void {
    this.#tallies.groups.add(shortKey(key), count, maxText);
  }

  /** Throws a `GroupingError`, having added nothing, for a report that is grouped by other fields. */
  add(stats: Stats): void {
    const by = stats.by ?? [];
    this.#by ??= by;
    if (by.length > 0 && this.#by.length > 0 && by.join() !== this.#by.join()) {
      throw new GroupingError(`it is grouped by ${by.join(",")}, and the others by ${this.#by.join(",")}`);
    }
    if (this.#by.length === 0 && by.length > 0) {
      this.#by = by;
      this.#addUngrouped(this.totals.links);
    }
    if (by.length === 0 && this.#by.length > 0) this.#addUngrouped(stats.links);
    for (const total of TOTALS) this.totals[total] += stats[total];
    for (const [name, tally] of Object.entries(this.#tallies)) tally.error += stats.maxError[name as TallyName] ?? 0;
    // A saved report is taken whole, however long its names.
    const whole = Number.POSITIVE_INFINITY;
    for (const name of TABLES)
      for (const [key, count] of Object.entries(stats[name])) this.count(name, key, count, whole);
    for (const { key, links } of stats.groups ?? []) this.countGroup(hardenJson(JSON.stringify(key)), links, whole);
  }

  build(): Stats {
    const { rels, hosts, params, problems, groups } = this.#tallies;
    const inexact = Object.entries(this.#tallies).filter(([, { error }]) => error > 0);
    return {
      version: 1,
      ...this.totals,
      exact: inexact.length === 0,
      maxError: Object.fromEntries(inexact.map(([name, { error }]) => [name, error])),
      rels: rels.toRecord(),
      hosts: hosts.toRecord(),
      params: params.toRecord(),
      problems: problems.toRecord(),
      ...(this.#by?.length
        ? { by: [...this.#by], groups: groups.sorted().map(([key, links]) => ({ key: JSON.parse(key), links })) }
        : {}),
    };
  }

  /** The links of a report without groups may belong to any, so each count may be too low by that many. */
  #addUngrouped(links: number): void {
    this.#tallies.groups.error += links;
  }
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function checkCount(value: unknown, path: string): void {
  if (!Number.isSafeInteger(value) || (value as number) < 0) throw new TypeError(`${path} is not a count`);
}

function checkGroups(by: unknown, groups: unknown): void {
  if (!Array.isArray(by) || !by.every((name) => typeof name === "string"))
    throw new TypeError("by is not a list of fields");
  if (!Array.isArray(groups)) throw new TypeError("groups is not an array");
  for (const [index, group] of groups.entries()) {
    if (!isRecord(group) || !Array.isArray(group.key) || group.key.length !== by.length)
      throw new TypeError(`groups[${index}] has no key for ${by}`);
    checkCount(group.links, `groups[${index}].links`);
  }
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
  if (stats.by !== undefined || stats.groups !== undefined) checkGroups(stats.by, stats.groups);
  return stats as unknown as Stats;
}

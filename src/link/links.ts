import type { Problem } from "../engine/problems.ts";
import type { Link } from "./link.ts";
import { type Absent, isAbsent, type LinkItems, toLinks } from "./link-init.ts";
import { type Query, select, selectFirst } from "./query.ts";
import { formatLinks } from "./writer.ts";

/** URIs that differ only in case are one relation type, under its first spelling. */
function groupLinks(all: readonly Link[]): Link[][] {
  const groups = new Map<string, Link[]>();
  for (const link of all) {
    const key = link.rel.toLowerCase();
    const group = groups.get(key);
    if (group) group.push(link);
    else groups.set(key, [link]);
  }
  return [...groups.values()];
}

/** Links in order, with the problems of the text they came from. Changes make new collections. */
export class Links implements Iterable<Link> {
  declare readonly all: readonly Link[];
  declare readonly problems: readonly Problem[];

  /** @internal */
  constructor(all: readonly Link[], problems: readonly Problem[]) {
    this.all = all;
    this.problems = problems;
  }

  static from(items: LinkItems): Links {
    return new Links(toLinks(items), []);
  }

  get length(): number {
    return this.all.length;
  }

  /** The distinct relation types, in order. */
  get rels(): string[] {
    return groupLinks(this.all).map((links) => links[0].rel);
  }

  [Symbol.iterator](): IterableIterator<Link> {
    return this.all.values();
  }

  /** The first link that matches. Relation types are compared without regard to case. */
  get(query: Query): Link | undefined {
    return selectFirst(this.all, query);
  }

  getAll(query: Query): Link[] {
    return select(this.all, query);
  }

  has(query: Query): boolean {
    return this.get(query) !== undefined;
  }

  filter(query: Query): Links {
    return new Links(select(this.all, query), this.problems);
  }

  with(...items: (LinkItems | Absent)[]): Links {
    return new Links([...this.all, ...items.flatMap((item) => (isAbsent(item) ? [] : toLinks(item)))], this.problems);
  }

  without(query: Query): Links {
    const unwanted = new Set(select(this.all, query));
    return this.filter((link) => !unwanted.has(link));
  }

  /** Each relation type's first link, in a record without a prototype. */
  toRecord(): Record<string, Link | undefined> {
    const record = Object.create(null);
    for (const links of groupLinks(this.all)) record[links[0].rel] = links[0];
    return record;
  }

  /** Each relation type's links, in a record without a prototype. */
  groupByRel(): Record<string, Link[] | undefined> {
    const record = Object.create(null);
    for (const links of groupLinks(this.all)) record[links[0].rel] = links;
    return record;
  }

  /** The field value, as `format` writes it. */
  toString(): string {
    return formatLinks(this.all);
  }

  toJSON(): readonly Link[] {
    return this.all;
  }
}

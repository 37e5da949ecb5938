// HAL's compact relation types. `links` hold them in full, and answer to both spellings.

import type { Problem } from "../engine/problems.ts";
import type { Link } from "../link/link.ts";
import type { Absent, LinkItems } from "../link/link-init.ts";
import { Links } from "../link/links.ts";
import type { Query } from "../link/query.ts";

export const CURIES = "curies";

/** By prefix, the text before and after `{rel}`. */
export type Curies = Map<string, readonly [before: string, after: string]>;

export function curiesOf(links: Iterable<Link>): Curies {
  const curies: Curies = new Map();
  for (const link of links) {
    const prefix = link.rel === CURIES ? link.get("name")?.toLowerCase() : undefined;
    if (!prefix || curies.has(prefix)) continue;
    const [before, after] = link.href.split(/\{\+?rel\}/);
    if (after !== undefined) curies.set(prefix, [before, after]);
  }
  return curies;
}

export function expandCurie(rel: string, curies: Curies): string {
  const colon = rel.indexOf(":");
  const curie = colon > 0 && !rel.startsWith("//", colon + 1) && curies.get(rel.slice(0, colon).toLowerCase());
  return curie ? curie[0] + rel.slice(colon + 1) + curie[1] : rel;
}

export function compactCurie(rel: string, curies: Curies): string {
  for (const [prefix, [before, after]] of curies) {
    const reference = rel.slice(before.length, rel.length - after.length);
    const compact = `${prefix}:${reference}`;
    // A template without text of its own would fit every name, `self` too.
    if (before && reference && expandCurie(compact, curies) === rel) return compact;
  }
  return rel;
}

function expandQuery(query: Query, links: Links): Query {
  const curies = curiesOf(links);
  const expand = <T>(rel: T): T | string => (typeof rel === "string" ? expandCurie(rel, curies) : rel);
  if (Array.isArray(query)) return query.map(expand);
  if (typeof query === "object" && query && "rel" in query) return { ...query, rel: expand(query.rel) };
  return expand(query);
}

class CurieLinks extends Links {
  override get(query: Query): Link | undefined {
    return super.get(expandQuery(query, this));
  }

  override getAll(query: Query): Link[] {
    return super.getAll(expandQuery(query, this));
  }

  override has(query: Query): boolean {
    return this.get(query) !== undefined;
  }

  override filter(query: Query): Links {
    return linksWithCuries(this.getAll(query), this.problems);
  }

  override with(...items: (LinkItems | Absent)[]): Links {
    return linksWithCuries(super.with(...items).all, this.problems);
  }

  override without(query: Query): Links {
    return super.without(expandQuery(query, this));
  }
}

/** `Links` whose queries may use the CURIEs that are among them. */
export function linksWithCuries(all: readonly Link[], problems: readonly Problem[]): Links {
  return all.some((link) => link.rel === CURIES) ? new CurieLinks(all, problems) : new Links(all, problems);
}

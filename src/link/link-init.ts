// Links as callers write them: plain objects.

import { Link, NO_PARAMS, normalizeRel, type Param, PLAIN_URI } from "./link.ts";

/** `false`, `null` and `undefined` leave the parameter out. */
export type ParamValue = string | number | boolean | null | undefined;

export interface LinkInit {
  readonly href: string | URL;
  /** A relation type. Several, with spaces between them, make a link each. */
  readonly rel: string;
  readonly anchor?: string | undefined;
  readonly context?: string | null | undefined;
  /** Pairs, or a record in which an array repeats the parameter. */
  readonly params?:
    | Iterable<readonly [name: string, value: ParamValue, language?: string]>
    | Readonly<Record<string, ParamValue | readonly ParamValue[]>>
    | undefined;
}

export function invalid(what: string, value: unknown): TypeError {
  return new TypeError(`invalid ${what}: ${JSON.stringify(value)}`);
}

const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && (value as Iterable<unknown> | null)?.[Symbol.iterator] !== undefined;

function addParam(params: Param[], name: unknown, value: unknown, language?: string): void {
  if (typeof name !== "string") throw invalid("parameter name", name);
  if (value === undefined || value === null || value === false) return;
  const text = typeof value === "number" ? String(value) : value;
  if (typeof text !== "string" && text !== true) throw invalid(`value of ${JSON.stringify(name)}`, value);
  params.push(language ? [name.toLowerCase(), text, language] : [name.toLowerCase(), text]);
}

function toParams(init: LinkInit["params"]): readonly Param[] {
  if (init === undefined || init === null) return NO_PARAMS;
  if (typeof init !== "object") throw invalid("params", init);
  const params: Param[] = [];
  if (isIterable(init)) {
    for (const pair of init) {
      if (!Array.isArray(pair)) throw invalid("parameter pair", pair);
      addParam(params, pair[0], pair[1], pair[2]);
    }
  } else {
    for (const name of Object.keys(init)) {
      const value = init[name];
      for (const member of Array.isArray(value) ? value : [value]) addParam(params, name, member);
    }
  }
  return params;
}

export function toLink(item: Link | LinkInit): Link {
  if (item instanceof Link) return item;
  const href = typeof item?.href === "string" ? item.href : item?.href?.href;
  if (typeof href !== "string") throw invalid("link, which needs an href", item);
  // `target` comes along when links return from JSON.
  const { rel, anchor, context, target } = item as LinkInit & { target?: unknown };
  if (typeof rel !== "string") throw invalid("link, which needs a rel", item);
  if (typeof (anchor ?? "") !== "string") throw invalid("anchor", anchor);
  return new Link(
    typeof target === "string" ? target : href,
    href,
    normalizeRel(rel),
    anchor ?? undefined,
    context ?? anchor ?? null,
    toParams(item.params),
    undefined,
    PLAIN_URI.test(href) ? href : undefined,
  );
}

export type LinkItems = Link | LinkInit | Iterable<Link | LinkInit>;

/** One link for each relation type of each item. With `needsRel`, only a `Link` may have none. */
export function toLinks(items: LinkItems, needsRel = false): Link[] {
  const links: Link[] = [];
  for (const item of isIterable(items) ? items : [items]) {
    const link = toLink(item);
    if (link === item || (link.rel && !link.rel.includes(" "))) {
      links.push(link);
      continue;
    }
    const rels = item.rel.match(/[^ ]+/g);
    if (!rels && needsRel) throw invalid("relation type", item.rel);
    for (const rel of rels ?? [""]) links.push(toLink({ ...link, rel }));
  }
  return links;
}

// Links as callers write them: plain objects.

import { Link, NO_PARAMS, normalizeRel, type Param, PLAIN_URI } from "./link.ts";
import type { SuggestedAs, SuggestedRel } from "./suggestions.ts";

/** `false`, `null` and `undefined` leave the parameter out. */
export type ParamValue = string | number | boolean | null | undefined;

/** The target attributes of RFC 8288 and of HTML's resource hints. A link may give these beside `href`. */
const ATTRIBUTES = [
  "as",
  "blocking",
  "crossorigin",
  "fetchpriority",
  "hreflang",
  "imagesizes",
  "imagesrcset",
  "integrity",
  "media",
  "nonce",
  "nopush",
  "referrerpolicy",
  "sizes",
  "title",
  "title*",
  "type",
] as const;

type Attributes = { readonly [Name in (typeof ATTRIBUTES)[number]]?: ParamValue | readonly ParamValue[] };

export const isAttribute = (name: string): name is keyof Attributes => ATTRIBUTES.includes(name as keyof Attributes);

export interface LinkInit extends Attributes {
  readonly href: string | URL;
  /** A relation type. Several, with spaces between them, make a link each. */
  readonly rel: SuggestedRel;
  /** What a preload fetches. */
  readonly as?: SuggestedAs | Exclude<ParamValue, string> | readonly ParamValue[];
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

export const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && (value as Iterable<unknown> | null)?.[Symbol.iterator] !== undefined;

function addParam(params: Param[], name: unknown, value: unknown, language?: string): void {
  if (typeof name !== "string") throw invalid("parameter name", name);
  if (isAbsent(value)) return;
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

/** The item's well-known attributes, unless `params` has them, and then `params`. No other key is read. */
function paramsOf(item: LinkInit): readonly Param[] {
  const given = toParams(item.params);
  const params: Param[] = [];
  for (const key in item) {
    // React spells them `crossOrigin` and `imageSrcSet`.
    const name = key.toLowerCase();
    if (!isAttribute(name) || given.some(([other]) => other === name || other === `${name}*`)) continue;
    // An object under such a name is the caller's own data.
    for (const value of [item[key as keyof Attributes]].flat())
      if (Object(value) !== value) addParam(params, name, value);
  }
  return params.length > 0 ? [...params, ...given] : given;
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
    paramsOf(item),
    undefined,
    PLAIN_URI.test(href) ? href : undefined,
  );
}

/** Stands for no link, so that a list can hold `page > 1 && { … }`. */
export type Absent = false | null | undefined;

export const isAbsent = (value: unknown): value is Absent => value === undefined || value === null || value === false;

export type LinkItems = Link | LinkInit | Iterable<Link | LinkInit | Absent>;

/** One item or many as a list, without the absent ones. An absent value in place of the whole list is a mistake. */
export function listItems<Item>(items: Item | Iterable<Item | Absent>): Item[] {
  return isIterable(items) ? ([...items].filter((item) => !isAbsent(item)) as Item[]) : [items];
}

/** One link for each relation type of each item. Those of one item stay one link-value. */
export function toLinks(items: LinkItems): Link[] {
  const links: Link[] = [];
  for (const item of listItems<Link | LinkInit>(items)) {
    const link = toLink(item);
    if (link === item || !link.rel.includes(" ")) {
      links.push(link);
      continue;
    }
    const { target, href, anchor, context } = link;
    const params = [...link.params];
    for (const rel of item.rel.match(/[^ ]+/g) ?? [""]) {
      links.push(new Link(target, href, normalizeRel(rel), anchor, context, params, undefined));
    }
  }
  return links;
}

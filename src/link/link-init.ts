// Links as callers write them: plain objects.

import { Link, NO_PARAMS, normalizeRel, type Param, PLAIN_URI } from "./link.ts";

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

export interface LinkInit extends Attributes {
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

export const isIterable = (value: unknown): value is Iterable<unknown> =>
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

const isScalar = (value: unknown): boolean =>
  value === null || !/^(?:object|function|symbol|bigint)$/.test(typeof value);

/** The item's well-known attributes, unless `params` has them, and then `params`. No other key is read. */
function paramsOf(item: LinkInit): readonly Param[] {
  const given = toParams(item.params);
  let params: Param[] | undefined;
  for (const key in item) {
    if (key === "href" || key === "rel" || key === "params") continue;
    // React spells them `crossOrigin` and `imageSrcSet`.
    const name = key.toLowerCase() as keyof Attributes;
    if (!ATTRIBUTES.includes(name) || given.some(([other]) => other === name || other === `${name}*`)) continue;
    const values = [item[key as keyof Attributes]].flat();
    // An object under such a name is the caller's own data.
    if (!values.every(isScalar)) continue;
    params ??= [];
    for (const value of values) addParam(params, name, value);
  }
  return params ? [...params, ...given] : given;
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

export type LinkItems = Link | LinkInit | Iterable<Link | LinkInit>;

/** Adds a link for each relation type that `link`, which `item` became, names. They stay one link-value. */
function addEachRel(links: Link[], link: Link, item: LinkInit): void {
  const { target, href, anchor, context } = link;
  const params = [...link.params];
  for (const rel of item.rel.match(/[^ ]+/g) ?? [""]) {
    links.push(new Link(target, href, normalizeRel(rel), anchor, context, params, undefined));
  }
}

/** One link for each relation type of each item. `check` sees those that were plain objects. */
export function toLinks(items: LinkItems, check?: (link: Link) => void): Link[] {
  const links: Link[] = [];
  for (const item of isIterable(items) ? items : [items]) {
    const link = toLink(item);
    let next = links.length;
    if (link === item || !link.rel.includes(" ")) links.push(link);
    else addEachRel(links, link, item);
    while (check && link !== item && next < links.length) check(links[next++]);
  }
  return links;
}

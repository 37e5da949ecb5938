import { MAX_PARAMS } from "../engine/tape.ts";
import { formatSimple } from "./format-simple.ts";
import type { Link } from "./link.ts";
import { invalid, isIterable, type LinkInit, type LinkItems, listItems, toLinks } from "./link-init.ts";
import { Links } from "./links.ts";
import { alignStars, encodeUri, formatLinks, formatParam, isWritableRel } from "./writer.ts";

export interface FormatOptions {
  /** Leaves out whole links from the end until the value fits. */
  maxBytes?: number | undefined;
  /** Writes only the first of links that are alike in every field, whatever the order of their parameters. */
  dedupe?: boolean | undefined;
  /** Joins neighbours that differ only in `rel`, as `rel="next last"`. That is shorter, but many clients misread it. */
  merge?: boolean | undefined;
}

function distinct(links: readonly Link[]): Link[] {
  const seen = new Set<string>();
  return links.filter(({ href, rel, anchor, params }) => {
    const uris = [href, anchor].map((uri) => uri && encodeUri(uri));
    const key = JSON.stringify([uris, rel.toLowerCase(), alignStars(params).map(formatParam).sort()]);
    if (seen.has(key)) return false;
    seen.add(key);
    return true;
  });
}

/** The writer takes whatever `parse` gives. In a caller's own link, these are mistakes. */
function checkPlainLink({ rel, anchor, params }: Link): void {
  if (!isWritableRel(rel)) throw invalid("relation type", rel);
  if (params.length + (anchor === undefined ? 0 : 1) >= MAX_PARAMS)
    throw invalid("number of parameters", params.length);
}

export function linksToWrite(items: LinkItems): readonly Link[] {
  if (items instanceof Links) return items.all;
  const links: Link[] = [];
  for (const item of listItems<Link | LinkInit>(items)) {
    for (const link of toLinks(item)) {
      if (link !== item) checkPlainLink(link);
      links.push(link);
    }
  }
  return links;
}

/**
 * Writes links as a field value: printable ASCII that parses back to the same links.
 * Throws a `TypeError` for a name or a relation type that cannot be written, but never for parsed links.
 */
export function format(items: LinkItems, options?: FormatOptions): string {
  if (options === undefined && !(items instanceof Links)) {
    const simple = Array.isArray(items)
      ? formatSimple(items)
      : items && !isIterable(items)
        ? formatSimple([items])
        : undefined;
    if (simple !== undefined) return simple;
  }
  const maxBytes = options?.maxBytes ?? Infinity;
  if (!(maxBytes >= 0)) throw invalid("maxBytes", maxBytes);
  const links = linksToWrite(items);
  return formatLinks(options?.dedupe ? distinct(links) : links, maxBytes, options?.merge);
}

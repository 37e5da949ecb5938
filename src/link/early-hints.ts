// Links for Node's `writeEarlyHints`, whose check is narrower than the grammar: it wants one link in each
// string, and no space, ";" or quote inside a value.

import { linksToWrite } from "./format.ts";
import { Link, type Param } from "./link.ts";
import type { LinkItems } from "./link-init.ts";
import { formatLinks } from "./writer.ts";

/** A type and not an interface, so that it fits the record that `writeEarlyHints` takes. */
export type EarlyHints = { link: string[] };

export interface EarlyHintsOptions {
  /** Hears of each link that Node would refuse. Such a link is left out, and belongs in the final response. */
  onOmit?: ((link: Link) => void) | undefined;
}

const ACCEPTED = /^<[^>]*>(?:; [^;" =]+(?:=(?:[^;" ]*|"[^;" ]*"))?)*$/;

/** The same meaning without a space, where there is a way to write that. */
function withoutSpaces(param: Param): Param {
  const [name, value, language] = param;
  if (value === true || language || !/[ ;"]/.test(value)) return param;
  if (name === "title") return ["title*", value];
  if (name === "media" || name === "imagesizes") return [name, value.trim().replace(/([:,(]) +/g, "$1")];
  return param;
}

function formatHint(link: Link): string {
  const { target, href, rel, anchor, context } = link;
  const hasStarredTitle = link.params.some(([name]) => name === "title*");
  const params = link.params.filter(([name]) => !hasStarredTitle || name !== "title").map(withoutSpaces);
  return formatLinks([new Link(target, href, rel, anchor, context, params, undefined)]);
}

/**
 * The argument for `response.writeEarlyHints`, with one link-value for each link and relation type.
 * With no links, Node sends no 103.
 */
export function earlyHints(items: LinkItems, options?: EarlyHintsOptions): EarlyHints {
  const values: string[] = [];
  for (const link of linksToWrite(items)) {
    const value = formatHint(link);
    if (ACCEPTED.test(value)) values.push(value);
    else options?.onOmit?.(link);
  }
  return { link: values };
}

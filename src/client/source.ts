// Finds the link to follow, in whatever holds links.

import { Link } from "../link/link.ts";
import { Links } from "../link/links.ts";
import { parse } from "../link/parse.ts";
import type { Query } from "../link/query.ts";
import { isHeaders, pick } from "../link/response-headers.ts";
import { headerReader } from "./header-links.ts";

/** `Links`, a response, a page, a JSON body with links, or the text of such a body or of a Link field. */
export type LinkSource = Links | object | string;

function isResponse(source: unknown): source is object {
  if (isHeaders(source) || typeof pick(source, "getAllResponseHeaders") === "function") return true;
  if (!pick(source, "headers")) return false;
  // A body may have a member named `headers` too. superagent's responses have one named `links`.
  const hasLinks = ["_links", "links", "linkset"].some((name) => pick(source, name));
  return !hasLinks || typeof (pick(source, "status") ?? pick(source, "statusCode")) === "number";
}

function hasReadableBody(response: object): boolean {
  if (typeof pick(response, "clone") === "function") return !pick(response, "bodyUsed");
  const body = pick(response, "data") ?? pick(response, "body") ?? response;
  return typeof pick(body, "pipe") !== "function";
}

/** The source's links in the order to search them, so that a body is read only if the header fails. */
export async function* linksIn(source: LinkSource, base: string | undefined): AsyncGenerator<Links> {
  if (source === null || (typeof source !== "object" && typeof source !== "string")) {
    throw new TypeError("the source must be Links, a response, or a body with links");
  }
  const own = pick(source, "links");
  if (source instanceof Links) yield source;
  else if (source instanceof Link || (Array.isArray(source) && source[0] instanceof Link)) yield Links.from(source);
  else if (isResponse(source)) {
    yield own instanceof Links && base === undefined ? own : (await headerReader(source))(source, { base });
    if (hasReadableBody(source)) yield await (await import("./formats.ts")).bodyLinks(source, undefined, { base });
  } else if (own instanceof Links) yield own;
  else if (typeof source === "string" && !/^\s*[{[]/.test(source)) yield parse(source, { base });
  else yield (await import("./formats.ts")).fromJson(source, { base });
}

const essence = (mediaType: string): string => mediaType.split(";")[0].trim().toLowerCase();

/** Whether a link's media type is in a range such as `text/html` or `image/*`. */
function isInRange(type: string | undefined, range: string): boolean {
  const wanted = essence(range).replace(/^\*\/\*$/, "*");
  return (
    type !== undefined &&
    (wanted.endsWith("*") ? essence(type).startsWith(wanted.slice(0, -1)) : essence(type) === wanted)
  );
}

/** A link of the wanted type comes before one that names no type, and one without an anchor before one with. */
export function choose(links: Links, query: Query, type: string | undefined): Link | undefined {
  let found = links.getAll(query);
  if (type !== undefined) {
    const typed = found.filter((link) => isInRange(link.type, type));
    found = typed.length > 0 ? typed : found.filter((link) => link.type === undefined);
  }
  return found.find((link) => link.rel === found[0].rel && link.anchor === undefined) ?? found[0];
}

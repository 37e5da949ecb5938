// Compiled against the packed package's declarations, and never run.

import { Blob as NodeBlob } from "node:buffer";
import type { ServerResponse } from "node:http";
import type { Http2ServerResponse } from "node:http2";
import { earlyHints, format, fromResponse, Link, Links, parse, validate } from "linkwire";
import { parseLines, scan } from "linkwire/bulk";
import { follow } from "linkwire/client";
import * as namespace from "linkwire/compat/http-link-header";
import LinkHeader, { type LinkData, parse as parseRefs, type Reference } from "linkwire/compat/http-link-header";
import parseLinkHeader, { type Link as PageLink, type Links as PageLinks } from "linkwire/compat/parse-link-header";
import { formatLinkset, parseHal } from "linkwire/formats";
import { summarize } from "linkwire/logs";
import { Links as PureLinks } from "linkwire/pure";

export const links: Links = PureLinks.from(parseHal("{}"));
export const text: string = formatLinkset(parse("</a>; rel=next"));
export const href = (value: unknown): string | undefined => (value instanceof Link ? value.href : undefined);
export const scanned: number = scan("", (link) => link.relIs("next")).links;
export const response: Promise<Response> = follow(links, "next");
export const counted: Promise<{ links: number }> = summarize(["access.log"]);
export const refs: LinkHeader.Reference[] = new LinkHeader("</a>; rel=next").refs;
export const pages: parseLinkHeader.Links | null = parseLinkHeader("</a>; rel=next");
export const named: Reference[] = parseRefs("</a>; rel=next").rel("next");
export const qualified: namespace.Reference[] = namespace.parse("</a>; rel=next").refs;
export const data: LinkData = { value: "a" };
export const page = (all: PageLinks): PageLink | undefined => all.next;
export const sources = [parseLines(new Blob([])), parseLines(new NodeBlob([])), fromResponse(new Headers())];

export function respond(response: ServerResponse, http2: Http2ServerResponse): void {
  const hints = parse(response.getHeader("link")).with({ href: "/a.css", rel: "preload", as: "style" });
  validate(response.getHeader("link"));
  response.writeEarlyHints(earlyHints(hints));
  http2.writeEarlyHints(earlyHints([]));
  response.setHeader("link", format(hints, { merge: true }));
}

// @ts-expect-error: only well-known attributes stand beside href
format({ href: "/a", rel: "up", token: "secret" });
// @ts-expect-error: links come from parse and Links.from
new Link();
// @ts-expect-error: as above
new Links();
// @ts-expect-error: a number is no field value
parse(1);

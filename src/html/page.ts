// What is known of an HTML page, and its links. This file does not load the parser.

import type { LinkSink } from "../link/builder.ts";
import { normalizeRel, type Param, textOf } from "../link/link.ts";
import { isAbsolute, resolveAgainst } from "../link/resolve.ts";

/** How much of a body is read, after its codings are undone. */
export const MAX_BODY = 2 << 20;
export const MAX_BODY_NAME = "2 MiB";

/** A `<link>`, `<script>` or `<img>` element. */
export interface Tag {
  readonly name: string;
  /** Names are in lowercase, and character references are decoded. */
  readonly attributes: readonly Param[];
}

/** All of a page, for the rules that look past its head. */
export interface Markup {
  readonly text: string;
  readonly tags: readonly Tag[];
  /** False if the body was cut, by its recorder or by our limit. */
  readonly isWhole: boolean;
}

export interface Page {
  /** The `href` of the first `<base>`. */
  readonly base: string | undefined;
  /** The `<link>` elements that a browser puts into the head. */
  readonly links: readonly Tag[];
  /** False if there may be more of them than were read. */
  readonly hasWholeHead: boolean;
  /** Whether a WAT lists the links, and so may have left out any attribute but `rel` and `href`. */
  readonly isListed?: boolean;
  /** Parses the rest of the page, where that was kept. */
  readonly markup?: (() => Markup) | undefined;
}

export const isHtmlType = (contentType: string | undefined): boolean =>
  contentType !== undefined && /^\s*(?:text\/html|application\/xhtml\+xml)\s*(?:$|[;,])/i.test(contentType);

/** Whether text that has no content type starts as a page does. */
export const startsAsHtml = (text: string): boolean =>
  /^\s*(?:<\?xml[^>]*>\s*)?(?:<!--(?:[^-]|-(?!->)){0,2000}-->\s*){0,8}<(?:!doctype\s+html|html|head)[\s>]/i.test(text);

export function attributeOf({ attributes }: Tag, name: string): string | undefined {
  const found = attributes.find((attribute) => attribute[0] === name);
  return found && textOf(found);
}

export const relsOf = (tag: Tag): string[] =>
  (attributeOf(tag, "rel") ?? "")
    .split(/[\t\n\f\r ]+/, 64)
    .filter(Boolean)
    .map(normalizeRel);

/** Browsers drop the spaces around a URL and the line breaks in it, and take a backslash in its path for a slash. */
export function cleanUrl(text: string): string {
  if (!/[\0- \\]/.test(text)) return text;
  const url = text.trim().replace(/[\t\n\r]/g, "");
  return url.replace(/^[^?#]*/, (path) => path.replaceAll("\\", "/"));
}

/** What the page's URLs resolve against, given the URL of the page itself. */
export function baseOfPage(page: Page, url: string | undefined): string | undefined {
  if (page.base === undefined) return url;
  const base = cleanUrl(page.base);
  return url === undefined ? (isAbsolute(base) ? base : undefined) : resolveAgainst(base, url);
}

/** Gives `sink` a link for each relation type of each `<link>` that has an `href`. */
export function addPageLinks(page: Page, url: string | undefined, context: string | null, sink: LinkSink): void {
  const base = baseOfPage(page, url);
  for (const tag of page.links) {
    const written = attributeOf(tag, "href");
    if (written === undefined) continue;
    const target = cleanUrl(written);
    const href = base === undefined ? target : resolveAgainst(target, base);
    const params = tag.attributes.filter(([name]) => name !== "rel" && name !== "href");
    for (const rel of new Set(relsOf(tag))) sink.add(target, href, rel, undefined, context, params, base, undefined);
  }
}

// One response as the rules see it: the links of its header and of its page in one list, with URLs that compare.

import { addPageLinks, cleanUrl, isHtmlType, type Page } from "../html/page.ts";
import { type Param, textOf } from "../link/link.ts";
import { readValue } from "../link/parse.ts";
import type { Settings } from "../link/settings.ts";
import { isWebUrl, normalize, originOf, pathAndQuery, requestUrl, urlId } from "./urls.ts";

/** The headers that the rules read, under the names of their fields. */
export const HEADERS = [
  "request.origin",
  "request.sec-fetch-site",
  "response.content-type",
  "response.access-control-allow-origin",
  "response.access-control-allow-credentials",
  "response.access-control-expose-headers",
] as const;

/** The part of the readers' record that the rules read. */
export interface Exchange {
  /** Only a `message` has the whole head. A header that a `log` lacks may still have been sent. */
  readonly kind: "message" | "log" | "document";
  readonly file: string;
  readonly record: number;
  /** The Link field lines. */
  readonly values: readonly string[];
  /** As the input gives it, so perhaps only a path. */
  readonly url: string | undefined;
  readonly host: string | undefined;
  readonly base: string | undefined;
  readonly method: string | undefined;
  readonly status: number | undefined;
  readonly time: number | undefined;
  readonly isInterim: boolean;
  /** Whether it is a later part of a document that comes in parts. */
  readonly isContinued: boolean;
  readonly headers: Pick<ReadonlyMap<(typeof HEADERS)[number], string>, "get">;
  /** In bytes, as HTTP/1.1 would write it. */
  readonly headSize: number | undefined;
  readonly page: Page | undefined;
}

export interface Link {
  readonly rel: string;
  /** As written. */
  readonly target: string;
  /** Resolved and normalized. */
  readonly href: string;
  readonly params: readonly Param[];
  readonly anchor: string | undefined;
  readonly isInHtml: boolean;
}

export function paramOf({ params }: Link, name: string): string | undefined {
  for (const param of params) if (param[0] === name) return textOf(param);
  return undefined;
}

export const isPreload = ({ rel }: Pick<Link, "rel">): boolean => rel === "preload" || rel === "modulepreload";
export const isPaging = ({ rel }: Pick<Link, "rel">): boolean => /^(?:next|prev|previous|first|last)$/.test(rel);
/** With an anchor, it would speak of another resource. */
export const isCanonical = (link: Link): boolean => link.rel === "canonical" && link.anchor === undefined;

/** A version of the page in another language. A feed in another language is none. */
export function isTranslation(link: Link): boolean {
  if (link.rel !== "alternate" || link.anchor !== undefined || !paramOf(link, "hreflang")) return false;
  const type = paramOf(link, "type");
  return !type || isHtmlType(type) || /pdf$/i.test(type);
}

/** Whether a response stands for the resource at its URL, as an error page or the answer to a POST does not. */
export const isResource = ({ status = 200, method = "GET" }: Pick<Exchange, "status" | "method">): boolean =>
  (status < 300 || status === 304) && (method === "GET" || method === "HEAD");

/** No server sends a longer value. Its links would take many times its size in memory, so only lint reads it. */
export const MAX_VALUE = 256 << 10;
const MAX_LINKS = 20_000;

const NO_LINKS: readonly Link[] = [];
const NO_HINTS: readonly Response[] = [];

export class Response {
  readonly exchange: Exchange;
  /** Normalized. */
  readonly url: string | undefined;
  /** The number of that URL, or 0. */
  readonly id: number;
  readonly links: readonly Link[];
  /** Whether some of its links are not in the list. */
  isTooLarge = false;
  /** How many more it has, of which too little is known. */
  unjudged = 0;
  /** The 103 responses that came before it. */
  hints: readonly Response[] = NO_HINTS;
  #ownOrigin: string | null | undefined;

  constructor(exchange: Exchange, settings: Settings) {
    this.exchange = exchange;
    this.url = requestUrl(exchange.url, exchange.host, exchange.base);
    this.id = this.url === undefined ? 0 : urlId(this.url);
    this.links = exchange.values.length > 0 || exchange.page ? this.#readLinks(settings) : NO_LINKS;
  }

  get isResource(): boolean {
    return isResource(this.exchange);
  }

  /** What the URLs in its page resolve against. */
  get pageBase(): string | undefined {
    const written = this.exchange.page?.base;
    const base = written === undefined ? this.url : normalize(cleanUrl(written), this.url);
    return base !== undefined && isWebUrl(base) ? base : undefined;
  }

  /** For a log that has only paths: the origin under which the response names itself, if it does. */
  get ownOrigin(): string | null {
    if (this.#ownOrigin !== undefined) return this.#ownOrigin;
    const { url = "" } = this;
    const isOwn = ({ href }: Link): boolean => href !== url && href.endsWith(url) && pathAndQuery(href) === url;
    this.#ownOrigin = null;
    if (!this.links.some(isOwn)) return null;
    const own = this.links.filter(isOwn);
    const named = own.filter((link) => isCanonical(link) || link.rel === "self");
    const origins = new Set((named.length > 0 ? named : own.filter(isTranslation)).map(({ href }) => originOf(href)));
    this.#ownOrigin = origins.size === 1 ? [...origins][0] : null;
    return this.#ownOrigin;
  }

  /** The number under which this input would have the answer for a URL, given how little it may tell of requests. */
  idOf(href: string): number {
    const { url } = this;
    if (url?.[0] !== "/" || href[0] !== "h") return urlId(href);
    if (url[1] === "/") return urlId(href.slice(href.indexOf(":") + 1));
    return urlId(this.ownOrigin !== null && originOf(href) === this.ownOrigin ? pathAndQuery(href) : href);
  }

  #readLinks(settings: Settings): Link[] {
    const { values, page } = this.exchange;
    const links: Link[] = [];
    let base = this.url !== undefined && isWebUrl(this.url) ? this.url : undefined;
    let isInHtml = false;
    const sink = {
      add: (
        target: string,
        _: string,
        rel: string,
        anchor: string | undefined,
        __: unknown,
        params: readonly Param[],
      ) => {
        if (links.length === MAX_LINKS) this.isTooLarge = true;
        // Nothing can be said of a preload whose `as` and `crossorigin` may have been left out.
        else if (isInHtml && page?.isListed && isPreload({ rel })) this.unjudged++;
        else links.push({ rel, target, href: normalize(target, base), params, anchor, isInHtml });
      },
    };
    for (const value of values) {
      if (value.length > MAX_VALUE) this.isTooLarge = true;
      else readValue(value, settings, sink);
    }
    if (!page) return links;
    base = this.pageBase;
    isInHtml = true;
    addPageLinks(page, undefined, null, sink);
    return links;
  }
}

// All that the join needs of a response. It has numbers in place of URLs, so a shortcut can make one without any parsing.

import { isHtmlType } from "../../html/page.ts";
import { destinationOf, isFetchedPreload } from "../preload.ts";
import { isCanonical, isPreload, isTranslation, type Link, type Response } from "../response.ts";
import { sightingOf } from "../sightings.ts";
import { isWebUrl } from "../urls.ts";
import type { Referrer, Target, Use } from "./references.ts";

/** The join reads a text only if it keeps it. */
export interface Digest extends Referrer {
  /** The number of its URL, or 0 if it names no request. */
  readonly id: number;
  /** That URL, normalized. */
  readonly requestUrl: string;
  readonly method: string | undefined;
  readonly status: number | undefined;
  readonly isInterim: boolean;
  readonly contentType: string | undefined;
  /** Otherwise it serves only as the answer to the links of others. */
  readonly isChecked: boolean;
  readonly links: readonly Target[];
  /** Whether it has no hreflang links but those among `links`. */
  readonly knowsTranslations: boolean;
  /** For a log that has only paths: the origin under which it names itself. */
  readonly ownOrigin: string | null;
}

/**
 * The relation types whose targets answer a GET. Not so endpoints such as `webmention`, origins as in `preconnect`,
 * names such as `profile`, and what may rightly be gone, such as a memento's `original`.
 */
const FETCHED = new Set(
  `alternate amphtml api-catalog apple-touch-icon author canonical cite-as collection compression-dictionary deprecation
  describedby first help https://api.w.org/ icon item last latest-version license linkset manifest mask-icon next prefetch
  prerender prev previous privacy-policy related search service-desc service-doc shortlink stylesheet successor-version
  sunset terms-of-service up`.split(/\s+/),
);

export function useOf(link: Link): Use | undefined {
  if (isPreload(link)) {
    if (!isFetchedPreload(link)) return undefined;
    const as = destinationOf(link) as Use;
    return as === "script" && link.rel === "modulepreload" ? "module" : as;
  }
  if (!FETCHED.has(link.rel)) return undefined;
  return isCanonical(link) ? "canonical" : isTranslation(link) ? "translation" : "other";
}

function knowsTranslations(
  { exchange: { kind, page }, links, isTooLarge }: Response,
  type: string | undefined,
): boolean {
  const isRead = page
    ? page.hasWholeHead && !page.isListed
    : kind === "message" && type !== undefined && !isHtmlType(type);
  // A site that lists its translations in the header does not list others in the HTML.
  return !isTooLarge && (isRead || links.some((link) => isTranslation(link) && (!link.isInHtml || page?.hasWholeHead)));
}

export function digestOf(response: Response, isChecked: boolean): Digest {
  const { exchange, url = "" } = response;
  const { method, status, isInterim } = exchange;
  const { first, last, url: example, file, record } = sightingOf(exchange);
  const contentType = exchange.headers.get("response.content-type");
  const isFromPath = url[0] === "/" && url[1] !== "/";
  const links = response.links.map((link): Target => {
    const use = useOf(link);
    const { rel, href } = link;
    return { id: use ? response.idOf(href) : 0, use, rel, href, isOnWeb: isWebUrl(href) };
  });
  return {
    id: exchange.url === undefined ? 0 : response.id,
    requestUrl: url,
    method,
    status,
    isInterim,
    contentType,
    isChecked,
    links,
    knowsTranslations: knowsTranslations(response, contentType),
    ownOrigin: isFromPath ? response.ownOrigin : null,
    isRecorded: exchange.kind === "message",
    isFromPath,
    count: 1,
    first,
    last,
    url: example,
    file,
    record,
  };
}

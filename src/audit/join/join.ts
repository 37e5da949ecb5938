// Notes what each response links to and what it answers, so that the two can meet at the end of the input.

import { isHtmlType } from "../../html/page.ts";
import type { Digest, Outline } from "../digest.ts";
import { kindOf } from "../media-types.ts";
import { destinationOf, isFetchedPreload } from "../preload.ts";
import {
  type Exchange,
  isCanonical,
  isPreload,
  isResource,
  isTranslation,
  type Link,
  type Response,
} from "../response.ts";
import { sightingOf } from "../sightings.ts";
import { isWebUrl, urlId, withoutQuery } from "../urls.ts";
import { Answers, type AnswersSnapshot, HAS_TRANSLATIONS, OWN_CANONICAL, toSeconds, UNREAD } from "./answers.ts";
import { type PageFacts, Pages } from "./pages.ts";
import { type Reference, References, type Referrer, type Target, USES, type Use } from "./references.ts";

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

/** Whether a link tells the join more of its response than a digest holds: of its page, or of the site of its log. */
export const describesPage = (link: Link, { start }: Outline): boolean =>
  isCanonical(link) || isTranslation(link) || (link.rel === "self" && start === "/" && link.href[0] !== "/");

/** Whether it tells what a GET of its URL would get. */
const isAnswer = ({ method = "GET", status }: Pick<Exchange, "method" | "status">): boolean =>
  method === "GET" || (method === "HEAD" && status !== 501);

const isFailure = (status: number): boolean =>
  status === 404 ||
  status === 410 ||
  (status >= 500 && status < 600) ||
  (status > 300 && status <= 303) ||
  status === 307 ||
  status === 308;

/** The target is there, but not for this client. Any other 4xx is the fault of one request, and tells nothing. */
const isRefusal = (status: number): boolean => status === 401 || status === 403 || status === 405 || status === 429;

/** Only the last targets of a response are compared, so that time stays linear. */
const MAX_REMEMBERED = 256;

/** What the links of one response want of each target. It is a list, which for the usual few is faster than a map. */
class UsesByTarget {
  readonly #ids = new Float64Array(MAX_REMEMBERED);
  readonly #uses = new Int32Array(MAX_REMEMBERED);
  #count = 0;

  clear(): void {
    this.#count = 0;
  }

  /** Returns the bits that the target had. */
  add(id: number, bit: number): number {
    for (let at = Math.min(this.#count, MAX_REMEMBERED) - 1; at >= 0; at--) {
      if (this.#ids[at] !== id) continue;
      const earlier = this.#uses[at];
      this.#uses[at] |= bit;
      return earlier;
    }
    const at = this.#count++ % MAX_REMEMBERED;
    this.#ids[at] = id;
    this.#uses[at] = bit;
    return 0;
  }
}

/** How many entries each table may have. */
export interface Limits {
  answers?: number;
  references?: number;
  pages?: number;
}

export interface JoinSnapshot {
  readonly answers: AnswersSnapshot;
  readonly references: readonly Reference[];
  readonly pages: readonly PageFacts[];
  readonly ownOrigins: readonly string[];
  /** Links and pages for which there was no room. */
  readonly dropped: number;
}

export class Join {
  readonly #answers: Answers;
  readonly #references: References;
  readonly #pages: Pages;
  /** Under which the responses of a log that has only paths name themselves. Two are as good as many. */
  readonly #ownOrigins = new Set<string>();
  readonly #seen = new UsesByTarget();

  constructor({ answers, references, pages }: Limits = {}) {
    this.#answers = new Answers(answers);
    this.#references = new References(references);
    this.#pages = new Pages(pages);
  }

  /** Notes its links. Those of an error page are often to the missing page itself, and are left out. */
  addLinks(response: Response): void {
    const { exchange, url, links } = response;
    if (!response.isResource) return;
    const isFromPath = url?.[0] === "/" && url[1] !== "/";
    const ownId = exchange.url === undefined ? 0 : response.id;
    const { first, last, url: example, file, record } = sightingOf(exchange);
    const isRecorded = exchange.kind === "message";
    const referrer = { count: 1, first, last, url: example, file, record, isRecorded, isFromPath };
    this.#seen.clear();
    for (const link of links) {
      const use = useOf(link);
      const { href, rel } = link;
      if (use && isWebUrl(href)) this.#addTarget({ id: response.idOf(href), use, href, rel }, referrer, ownId);
    }
    const origin = isFromPath && response.ownOrigin;
    if (origin && this.#ownOrigins.size < 2) this.#ownOrigins.add(origin);
  }

  /** Notes it as the answer for its URL. Only with `isChecked` can its own hreflang links have a finding. */
  addAnswer(response: Response, isChecked: boolean): void {
    const { exchange, url, id } = response;
    const { status, isInterim, headers } = exchange;
    if (url === undefined || exchange.url === undefined || status === undefined || isInterim || !isAnswer(exchange))
      return;
    const time = toSeconds(exchange.time);
    const flags = status === 200 ? this.#addPage(response, id, time, isChecked) : 0;
    this.#addAnswer(id, time, status, headers.get("response.content-type"), flags);
  }

  /** Does what `addAnswer` and `addLinks` would. */
  addDigest(digest: Digest): void {
    const { id, status } = digest;
    if (status !== undefined && isAnswer(digest))
      this.#addAnswer(id, toSeconds(digest.first), status, digest.contentType, UNREAD);
    if (!digest.isChecked || digest.links.length === 0 || !isResource(digest)) return;
    this.#seen.clear();
    for (const target of digest.links) this.#addTarget(target, digest, id);
  }

  /** The links whose targets have no answer yet. */
  unanswered(): (readonly Reference[])[] {
    return [...this.#references.groups()].filter(([{ id }]) => !this.#answers.get(id));
  }

  snapshot(): JoinSnapshot {
    return {
      answers: this.#answers.snapshot(),
      references: [...this.#references.groups()].flat(),
      pages: [...this.#pages.all()],
      ownOrigins: [...this.#ownOrigins],
      dropped: this.#references.dropped + this.#pages.dropped,
    };
  }

  #addTarget(target: Target, referrer: Referrer, ownId: number): void {
    const { id, use } = target;
    // The response is the answer to a link to itself.
    if (!use || (id === ownId && !isPreload(target))) return;
    const bit = 1 << USES.indexOf(use);
    const earlier = this.#seen.add(id, bit);
    if (!(earlier & bit)) this.#references.add(target, use, referrer, earlier ? 1 : 0);
  }

  #addAnswer(id: number, time: number, status: number, contentType: string | undefined, flags: number): void {
    const isTarget = this.#answers.isCrowded && this.#references.has(id);
    if (isFailure(status)) this.#answers.addFailure(id, time, status);
    else if (status === 200) this.#answers.addGood(id, time, kindOf(contentType), flags, isTarget);
    else if (status < 400 || isRefusal(status)) this.#answers.addGood(id, time, 0, 0, isTarget);
  }

  /** Returns the flags of its answer. */
  #addPage(response: Response, id: number, time: number, isChecked: boolean): number {
    const { exchange, links, url = "" } = response;
    const type = exchange.headers.get("response.content-type");
    const hasNoHtml = exchange.kind === "message" && type !== undefined && !isHtmlType(type);
    const isRead = exchange.page ? exchange.page.hasWholeHead && !exchange.page.isListed : hasNoHtml;
    if (!links.some(({ rel }) => rel === "canonical" || rel === "alternate"))
      return isRead && !response.isTooLarge ? 0 : UNREAD;

    const canonicals = links.filter(isCanonical);
    const canonicalIds = canonicals.map(({ href }) => response.idOf(href));
    const isOwnCanonical = canonicalIds.includes(id);
    const canonical = isOwnCanonical || !isWebUrl(canonicals[0]?.href ?? "") ? undefined : canonicals[0].href;
    const versions = links.filter(isTranslation);
    const translations = versions.map(({ href }) => response.idOf(href));
    if (canonical !== undefined || versions.length > 0) {
      // A URL with a tracking parameter, say, is not the one by which its translations know the page.
      const aliases = isChecked ? [...new Set([id, urlId(withoutQuery(url)), ...canonicalIds])] : [];
      const isRecorded = exchange.kind === "message";
      this.#pages.add({ id, time, isRecorded, canonical, translations, aliases, ...sightingOf(exchange) });
    }
    // A site that lists its translations in the header does not list others in the HTML.
    const knowsTranslations =
      (isRead || versions.some(({ isInHtml }) => !isInHtml || exchange.page?.hasWholeHead)) && !response.isTooLarge;
    return (
      (isOwnCanonical ? OWN_CANONICAL : 0) |
      (knowsTranslations ? 0 : UNREAD) |
      (versions.length > 0 ? HAS_TRANSLATIONS : 0)
    );
  }
}

// Notes what each response links to and what it answers, so that the two can meet at the end of the input.

import { kindOf } from "../media-types.ts";
import { isPreload, isResource } from "../response.ts";
import { urlId, withoutQuery } from "../urls.ts";
import { Answers, type AnswersSnapshot, HAS_TRANSLATIONS, OWN_CANONICAL, toSeconds, UNREAD } from "./answers.ts";
import type { Digest } from "./digest.ts";
import { type PageFacts, Pages } from "./pages.ts";
import { type Reference, References, type Target, USES, type Use } from "./references.ts";

const isFailure = (status: number): boolean =>
  status === 404 ||
  status === 410 ||
  (status >= 500 && status < 600) ||
  (status > 300 && status <= 303) ||
  status === 307 ||
  status === 308;

/** The target is there, but not for this client. Any other 4xx is the fault of one request, and tells nothing. */
const isRefusal = (status: number): boolean => status === 401 || status === 403 || status === 405 || status === 429;

const isOfPage = ({ use }: Target): boolean => use === "canonical" || use === "translation";

function idsOf(links: readonly Target[], use: Use): number[] {
  const ids: number[] = [];
  for (const link of links) if (link.use === use) ids.push(link.id);
  return ids;
}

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

  add(digest: Digest): void {
    this.#addAnswer(digest);
    // The links of an error page are often to the missing page itself.
    if (digest.isChecked && isResource(digest)) this.#addLinks(digest);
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

  #addLinks(digest: Digest): void {
    const { links, ownOrigin } = digest;
    if (ownOrigin && this.#ownOrigins.size < 2) this.#ownOrigins.add(ownOrigin);
    this.#seen.clear();
    for (const target of links) {
      const { id, use } = target;
      // The response is the answer to a link to itself.
      if (!use || !target.isOnWeb || (id === digest.id && !isPreload(target))) continue;
      const bit = 1 << USES.indexOf(use);
      const earlier = this.#seen.add(id, bit);
      if (!(earlier & bit)) this.#references.add(target, use, digest, earlier ? 1 : 0);
    }
  }

  #addAnswer(digest: Digest): void {
    const { id, status, method = "GET" } = digest;
    if (id === 0 || status === undefined || digest.isInterim) return;
    if (method !== "GET" && (method !== "HEAD" || status === 501)) return;
    const time = toSeconds(digest.first);
    const isTarget = this.#answers.isCrowded && this.#references.has(id);
    if (isFailure(status)) this.#answers.addFailure(id, time, status);
    else if (status === 200) {
      const flags =
        (digest.links.some(isOfPage) ? this.#addPage(digest, time) : 0) | (digest.knowsTranslations ? 0 : UNREAD);
      this.#answers.addGood(id, time, kindOf(digest.contentType), flags, isTarget);
    } else if (status < 400 || isRefusal(status)) this.#answers.addGood(id, time, 0, 0, isTarget);
  }

  /** Returns flags for its answer. Only if it is checked can its own hreflang links have a finding. */
  #addPage(digest: Digest, time: number): number {
    const { id, links } = digest;
    const canonicalIds = idsOf(links, "canonical");
    const translations = idsOf(links, "translation");
    const isOwnCanonical = canonicalIds.includes(id);
    const named = isOwnCanonical ? undefined : links.find(({ use }) => use === "canonical");
    if (named?.isOnWeb || translations.length > 0) {
      const { isRecorded, isChecked, count, first, last, url, file, record } = digest;
      const canonical = named?.isOnWeb ? named.href : undefined;
      // A URL with a tracking parameter, say, is not the one by which its translations know the page.
      const aliases = isChecked ? [id, urlId(withoutQuery(digest.requestUrl)), ...canonicalIds] : [];
      this.#pages.add({
        id,
        time,
        isRecorded,
        canonical,
        translations,
        aliases,
        count,
        first,
        last,
        url,
        file,
        record,
      });
    }
    return (isOwnCanonical ? OWN_CANONICAL : 0) | (translations.length > 0 ? HAS_TRANSLATIONS : 0);
  }
}

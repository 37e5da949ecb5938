// What a page last said of its canonical and its translations. Only pages that name another URL are here.

import { addSightings, kept, type Sightings } from "../sightings.ts";

/** In pages of ten translations. */
export const MAX_PAGES = 80_000;

/** Its sightings are those of one response. */
export interface PageFacts extends Sightings {
  readonly id: number;
  /** In seconds. */
  readonly time: number;
  readonly isRecorded: boolean;
  /** If it is another URL. */
  canonical: string | undefined;
  /** The numbers of the URLs that its hreflang links name. */
  translations: readonly number[];
  /** Those of the URLs by which a translation may name it. */
  aliases: readonly number[];
}

const union = (a: readonly number[], b: readonly number[]): number[] => [...new Set([...a, ...b])];

const weightOf = ({ translations, canonical = "", url = "" }: PageFacts): number =>
  0.75 + translations.length / 40 + ((canonical.length + url.length) >> 8);

export class Pages {
  dropped = 0;
  readonly #limit: number;
  readonly #byId = new Map<number, PageFacts>();
  #size = 0;

  constructor(limit = MAX_PAGES) {
    this.#limit = limit;
  }

  all(): Iterable<PageFacts> {
    return this.#byId.values();
  }

  /** The facts of a page, if they are those of its answer at this time. */
  at(id: number, time: number): PageFacts | undefined {
    const page = this.#byId.get(id);
    return page?.time === time ? page : undefined;
  }

  /** Takes the object for its own. */
  add(page: PageFacts): void {
    const old = this.#byId.get(page.id);
    if (old && old.time > page.time) return;
    if (this.#size >= this.#limit && (!old || page.translations.length > old.translations.length)) {
      this.dropped++;
      return;
    }
    if (old?.time === page.time) {
      // Either may be the later, so no rule may speak on the word of one alone.
      if (old.canonical !== page.canonical) page.canonical = undefined;
      page.translations = union(old.translations, page.translations);
      page.aliases = union(old.aliases, page.aliases);
      addSightings(page, old);
    }
    page.canonical &&= kept(page.canonical);
    page.url &&= kept(page.url);
    this.#size += weightOf(page) - (old ? weightOf(old) : 0);
    this.#byId.set(page.id, page);
  }
}

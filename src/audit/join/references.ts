// The links to each target, which wait for the end of the input to meet its answer.

import { addSightings, kept, type Sightings } from "../sightings.ts";
import { type Answer, toSeconds, UNTIMED } from "./answers.ts";

export const MAX_REFERENCES = 240_000;

/** What a link wants of its target. A preload has its destination here. */
export const USES = [
  "other",
  "canonical",
  "translation",
  "fetch",
  "font",
  "image",
  "json",
  "module",
  "script",
  "style",
  "track",
] as const;
export type Use = (typeof USES)[number];

/** What one link wants. */
export interface Target {
  /** The number of its URL, if it has a use. */
  readonly id: number;
  /** Absent if it need not answer a request. */
  readonly use: Use | undefined;
  /** Whether a response can have its URL. */
  readonly isOnWeb: boolean;
  href: string;
  rel: string;
}

/** Responses that have a link. */
export interface Referrer extends Sightings {
  /** Whether any of them is from a recording, and not from a log. */
  isRecorded: boolean;
  /** Whether any is from a log that has only paths. */
  isFromPath: boolean;
}

/** The links that want one thing of one target. `href` and `rel` are those of the example. */
export interface Reference extends Omit<Target, "isOnWeb">, Referrer {
  readonly use: Use;
  /** How many of its responses had an earlier link that wants something else of the target. */
  repeats: number;
}

const [MINUTE, HOUR] = [60, 3600];

/** How far a link and an answer can be apart and still tell of the same site. A crawler takes its time. */
export const slackOf = (isRecorded: boolean): number => (isRecorded ? 6 * HOUR : HOUR);

function wasSentWithin({ first, last, isRecorded }: Reference, time: number, before: number): boolean {
  if (time === UNTIMED || first === undefined) return true;
  // In a log, clients ask for a target after they get its link.
  const after = isRecorded ? slackOf(true) : 10 * MINUTE;
  return toSeconds(last) >= time - before && toSeconds(first) <= time + after;
}

/** Whether the link was being sent at about this time. Once a target has changed, only the last minute counts. */
export const isAbout = (reference: Reference, time: number, hasChanged = false): boolean =>
  wasSentWithin(reference, time, hasChanged ? MINUTE : slackOf(reference.isRecorded));

/** A file that goes away together with its link is still asked for a while, by clients that have the old page. */
export function wasSentAtFailure(reference: Reference, { failure, failureTime, goodTime }: Answer): boolean {
  if (failure === 0) return false;
  const outlivedIt = goodTime !== 0 && toSeconds(reference.last) > goodTime;
  return outlivedIt
    ? wasSentWithin(reference, failureTime, 10 * MINUTE)
    : isAbout(reference, failureTime, goodTime !== 0);
}

/** Paging links never repeat, so they must not take the room of canonicals, nor those the room of preloads. */
const shareOf = (use: Use): number =>
  use === "other" ? 0.25 : use === "canonical" || use === "translation" ? 0.85 : 1;

/** A long URL counts as several. */
const weightOf = ({ href, url = "" }: Reference): number => 1 + ((href.length + url.length) >> 8);

/** A map finds a small integer several times as fast as a large one. */
const bucketOf = (id: number): number => id & 0x3fffffff;

export class References {
  /** Links for which there was no room. */
  dropped = 0;
  readonly #limit: number;
  readonly #buckets = new Map<number, Reference[]>();
  /** A bit for each bucket, shared by many. It fits in the processor's cache, and spares most new targets the map. */
  readonly #marks: Int32Array;
  #size = 0;

  constructor(limit = MAX_REFERENCES) {
    this.#limit = limit;
    this.#marks = new Int32Array(2 ** Math.ceil(Math.log2(limit / 4 + 1)));
  }

  has(id: number): boolean {
    return this.#bucket(id)?.some((reference) => reference.id === id) ?? false;
  }

  /** Those of each target. */
  *groups(): Generator<readonly Reference[]> {
    for (const bucket of this.#buckets.values()) {
      if (bucket.length === 1) yield bucket;
      else
        for (const id of new Set(bucket.map(({ id }) => id))) yield bucket.filter((reference) => reference.id === id);
    }
  }

  /** Reads the texts only if it keeps them. */
  add(target: Target, use: Use, referrer: Referrer, repeats: number): void {
    if (this.#addToSame(target, use, referrer, repeats)) return;
    if (this.#size >= this.#limit * shareOf(use)) {
      this.dropped += referrer.count;
      return;
    }
    const { isRecorded, isFromPath, count, first, last, url, file, record } = referrer;
    const [href, rel] = [kept(target.href), kept(target.rel)];
    const { id } = target;
    this.#keep({
      id,
      use,
      href,
      rel,
      repeats,
      isRecorded,
      isFromPath,
      count,
      first,
      last,
      url: url && kept(url),
      file,
      record,
    });
  }

  /** Takes one of another table for its own, whatever the limit. */
  merge(reference: Reference): void {
    if (!this.#addToSame(reference, reference.use, reference, reference.repeats)) this.#keep(reference);
  }

  #addToSame(target: Omit<Target, "isOnWeb">, use: Use, referrer: Referrer, repeats: number): boolean {
    const { id } = target;
    const same = this.#bucket(id)?.find((other) => other.id === id && other.use === use);
    if (!same) return false;
    same.repeats += repeats;
    same.isRecorded ||= referrer.isRecorded;
    same.isFromPath ||= referrer.isFromPath;
    if (addSightings(same, referrer)) {
      same.href = kept(target.href);
      same.rel = kept(target.rel);
    }
    return true;
  }

  #keep(reference: Reference): void {
    const { id } = reference;
    const bucket = this.#bucket(id);
    this.#size += weightOf(reference);
    this.#buckets.set(bucketOf(id), bucket ? [...bucket, reference] : [reference]);
    this.#marks[(id >> 5) & (this.#marks.length - 1)] |= 1 << id;
  }

  #bucket(id: number): Reference[] | undefined {
    return this.#marks[(id >> 5) & (this.#marks.length - 1)] & (1 << id) ? this.#buckets.get(bucketOf(id)) : undefined;
  }
}

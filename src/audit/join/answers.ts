// What each URL last answered. A log has millions of URLs, so this is a hash table of numbers, and keeps no text.
// An update keeps the later of two answers, which makes the table the same in any order of input.

/** How many URLs are kept. They fit in 2 ** 21 slots, which take 48 MiB. */
export const MAX_ANSWERS = 1_600_000;
/** The rest of the room is for failures, and for URLs that are known to be targets. */
const ORDINARY_SHARE = 0.9;
const MAX_LOAD = 0.8;

/** The words of a slot. Times are in seconds, and 0 is "never". */
const [LOW, HIGH, GOOD_TIME, FAILURE_TIME, CONTENT_TIME, FACTS, WORDS] = [0, 1, 2, 3, 4, 5, 6];

/** In FACTS: the status of the last failure, what the last content was, and every kind of content so far. */
const STATUS = 0x3ff;
const [KINDS_SHIFT, EVER_SHIFT, KINDS] = [10, 22, 0x1ff];
export const OWN_CANONICAL = 1 << 19;
/** Its hreflang links are not all known. */
export const UNREAD = 1 << 20;
export const HAS_TRANSLATIONS = 1 << 21;
const CONTENT = (KINDS << KINDS_SHIFT) | OWN_CANONICAL | UNREAD | HAS_TRANSLATIONS;

/** The time of a response that has none. */
export const UNTIMED = 0xffffffff;

export const toSeconds = (time: number | undefined): number =>
  time === undefined ? UNTIMED : Math.min(Math.max(1, Math.floor(time / 1000)), UNTIMED - 1);

export interface Answer {
  /** The status, if the last answer was a redirect or an error, and else 0. */
  readonly failure: number;
  readonly failureTime: number;
  readonly goodTime: number;
  /** Of the last answer that had the content, which a 304 or a login does not. The rest is about that answer. */
  readonly contentTime: number;
  /** Bits of media-types.ts. Several are set if answers of one second differ. */
  readonly kinds: number;
  readonly everKinds: number;
  readonly isOwnCanonical: boolean;
  readonly isUnread: boolean;
  readonly hasTranslations: boolean;
}

export interface AnswersSnapshot {
  readonly slots: Uint32Array;
  readonly lost: Uint8Array | undefined;
  readonly dropped: number;
}

const LOST_BITS = 1 << 25;

/** In shared memory where there is any, so that a thread can send its table without copying it twice. */
const newSlots = (words: number): Uint32Array =>
  typeof SharedArrayBuffer === "function" ? new Uint32Array(new SharedArrayBuffer(4 * words)) : new Uint32Array(words);

/** The slot of a URL, or the empty one where it belongs. */
function find(slots: Uint32Array, low: number, high: number): number {
  let at = (low & (slots.length / WORDS - 1)) * WORDS;
  while ((slots[at + LOW] !== low || slots[at + HIGH] !== high) && (slots[at + LOW] | slots[at + HIGH]) !== 0)
    at = at + WORDS === slots.length ? 0 : at + WORDS;
  return at;
}

export class Answers {
  /** Answers for which there was no room. */
  dropped = 0;
  readonly #limit: number;
  #slots = newSlots(512 * WORDS);
  #size = 0;
  /** A Bloom filter of their URLs. What is kept of such a URL may not be its last answer, so it is not judged. */
  #lost: Uint8Array | undefined;

  constructor(limit = MAX_ANSWERS) {
    this.#limit = limit;
  }

  /** Whether only failures and known targets still find room. */
  get isCrowded(): boolean {
    return this.#size >= this.#limit * ORDINARY_SHARE;
  }

  /** An answer that is no failure. `content` is 0 if it has none, and else its kind with the flags above. */
  addGood(id: number, time: number, kind: number, flags: number, isTarget: boolean): void {
    const facts = (kind << KINDS_SHIFT) | (kind << EVER_SHIFT) | flags;
    this.#update(id >>> 0, Math.floor(id / 2 ** 32), time, 0, kind === 0 ? 0 : time, facts, isTarget);
  }

  addFailure(id: number, time: number, status: number): void {
    this.#update(id >>> 0, Math.floor(id / 2 ** 32), 0, time, 0, status, true);
  }

  get(id: number): Answer | undefined {
    const slots = this.#slots;
    const low = id >>> 0;
    const at = find(slots, low, Math.floor(id / 2 ** 32));
    const isLost = this.#lost && this.#lost[(low % LOST_BITS) >> 3] & (1 << (low & 7));
    if (isLost || (slots[at + LOW] | slots[at + HIGH]) === 0) return undefined;
    const [goodTime, failureTime, contentTime, facts] = slots.subarray(at + GOOD_TIME, at + WORDS);
    // Where the order of two answers is not known, the good one holds.
    const hasFailed = failureTime > goodTime && (failureTime !== UNTIMED || goodTime === 0);
    return {
      failure: hasFailed ? facts & STATUS : 0,
      failureTime,
      goodTime,
      contentTime,
      kinds: (facts >> KINDS_SHIFT) & KINDS,
      everKinds: (facts >> EVER_SHIFT) & KINDS,
      isOwnCanonical: (facts & OWN_CANONICAL) !== 0,
      isUnread: (facts & UNREAD) !== 0,
      hasTranslations: (facts & HAS_TRANSLATIONS) !== 0,
    };
  }

  snapshot(): AnswersSnapshot {
    return { slots: this.#slots, lost: this.#lost, dropped: this.dropped };
  }

  /** Takes in the answers of these URLs, which are few beside the rest. */
  merge({ slots, lost, dropped }: AnswersSnapshot, ids: Iterable<number>): void {
    this.dropped += dropped;
    if (lost) {
      const own = this.#lost;
      this.#lost = own ? own.map((bits, at) => bits | lost[at]) : lost.slice();
    }
    for (const id of ids) {
      const at = find(slots, id >>> 0, Math.floor(id / 2 ** 32));
      if ((slots[at + LOW] | slots[at + HIGH]) === 0) continue;
      const [low, high, goodTime, failureTime, contentTime, facts] = slots.subarray(at, at + WORDS);
      this.#update(low, high, goodTime, failureTime, contentTime, facts, true);
    }
  }

  #update(low: number, high: number, good: number, failure: number, content: number, facts: number, isWanted: boolean) {
    if (this.#size > (this.#slots.length / WORDS) * MAX_LOAD) this.#grow();
    const slots = this.#slots;
    const at = find(slots, low, high);
    if ((slots[at + LOW] | slots[at + HIGH]) === 0) {
      if (isWanted ? this.#size >= this.#limit : this.isCrowded) {
        this.dropped++;
        this.#lost ??= new Uint8Array(LOST_BITS / 8);
        this.#lost[(low % LOST_BITS) >> 3] |= 1 << (low & 7);
        return;
      }
      this.#size++;
      slots[at + LOW] = low;
      slots[at + HIGH] = high;
    }
    const old = slots[at + FACTS];
    const oldFailure = slots[at + FAILURE_TIME];
    const oldContent = slots[at + CONTENT_TIME];
    const status =
      failure === oldFailure ? Math.max(old & STATUS, facts & STATUS) : (failure > oldFailure ? facts : old) & STATUS;
    const last = content === oldContent ? old | facts : content > oldContent ? facts : old;
    slots[at + FACTS] = status | (last & CONTENT) | ((old | facts) & (KINDS << EVER_SHIFT));
    slots[at + GOOD_TIME] = Math.max(slots[at + GOOD_TIME], good);
    slots[at + FAILURE_TIME] = Math.max(oldFailure, failure);
    slots[at + CONTENT_TIME] = Math.max(oldContent, content);
  }

  #grow(): void {
    const old = this.#slots;
    const slots = newSlots(old.length * 4);
    this.#slots = slots;
    for (let from = 0; from < old.length; from += WORDS) {
      if ((old[from + LOW] | old[from + HIGH]) === 0) continue;
      const to = find(slots, old[from + LOW], old[from + HIGH]);
      for (let word = 0; word < WORDS; word++) slots[to + word] = old[from + word];
    }
  }
}

// What each URL last answered. A log has millions of URLs, so this is a hash table of numbers, and keeps no text.
// An update keeps the later of two answers, which makes the table the same in any order of input.

/** How many URLs are kept. They fit in 2 ** 21 slots, which take 48 MiB. */
export const MAX_ANSWERS = 1_600_000;
/** The rest of the room is for failures, and for URLs that are known to be targets. */
const ORDINARY_SHARE = 0.9;
const MAX_LOAD = 0.8;

/** The words of a slot. Times are in seconds, and 0 is "never". */
const LOW = 0;
const HIGH = 1;
const GOOD_TIME = 2;
const FAILURE_TIME = 3;
const CONTENT_TIME = 4;
const FACTS = 5;
const WORDS = 6;

/** In FACTS: the status of the last failure, what the last content was, and every kind of content so far. */
const STATUS = 0x3ff;
const KINDS_SHIFT = 10;
const EVER_SHIFT = 22;
const KINDS = 0x1ff;
export const OWN_CANONICAL = 1 << 19;
/** Its hreflang links are not all known. */
export const UNREAD = 1 << 20;
export const HAS_TRANSLATIONS = 1 << 21;
const CONTENT = (KINDS << KINDS_SHIFT) | OWN_CANONICAL | UNREAD | HAS_TRANSLATIONS;
/** Only while an answer waits: it gets room even in a crowded table. */
const IS_WANTED = 1 << 31;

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

const LOST_BYTES = 1 << 22;
const lostByte = (low: number): number => (low >>> 3) & (LOST_BYTES - 1);

/** Nearly every update misses the processor's cache. So many wait, and their memory is then fetched all at once. */
const BATCH = 64;

/** In shared memory where there is any, so that a thread can send its table without copying it twice. */
const newSlots = (words: number): Uint32Array =>
  typeof SharedArrayBuffer === "function" ? new Uint32Array(new SharedArrayBuffer(4 * words)) : new Uint32Array(words);

const homeOf = (slots: Uint32Array, low: number): number => (low & (((slots.length / WORDS) | 0) - 1)) * WORDS;

/** The slot of a URL, or the empty one where it belongs. `low` is signed, which V8 need not box. */
function find(slots: Uint32Array, low: number, high: number): number {
  let at = homeOf(slots, low);
  while (((slots[at + LOW] | 0) !== low || slots[at + HIGH] !== high) && (slots[at + LOW] | slots[at + HIGH]) !== 0)
    at = at + WORDS === slots.length ? 0 : at + WORDS;
  return at;
}

const findId = (slots: Uint32Array, id: number): number => find(slots, id | 0, Math.floor(id / 2 ** 32));

export class Answers {
  /** Answers for which there was no room. */
  #dropped = 0;
  /** Slots that are yet to be merged into the table, and their number. */
  readonly #batch = new Uint32Array((BATCH + 1) * WORDS);
  #waiting = 0;
  readonly #limit: number;
  #slots = newSlots(512 * WORDS);
  #size = 0;
  /** A Bloom filter of their URLs. What is kept of such a URL may not be its last answer, so it is not judged. */
  #lost: Uint8Array | undefined;

  constructor(limit = MAX_ANSWERS) {
    this.#limit = limit;
  }

  /** Whether only failures and known targets may still find room. */
  get isCrowded(): boolean {
    return this.#size + this.#waiting >= this.#limit * ORDINARY_SHARE;
  }

  /** An answer that is no failure. `kind` is 0 if it has no content, and `flags` are those above. */
  addGood(id: number, time: number, kind: number, flags: number, isTarget: boolean): void {
    const facts = (kind << KINDS_SHIFT) | (kind << EVER_SHIFT) | flags | (isTarget ? IS_WANTED : 0);
    this.#add(id, time, 0, kind === 0 ? 0 : time, facts);
  }

  addFailure(id: number, time: number, status: number): void {
    this.#add(id, 0, time, 0, status | IS_WANTED);
  }

  get(id: number): Answer | undefined {
    this.#settle();
    const slots = this.#slots;
    const at = findId(slots, id);
    const isLost = this.#lost && this.#lost[lostByte(id)] & (1 << (id & 7));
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
    this.#settle();
    return { slots: this.#slots, lost: this.#lost, dropped: this.#dropped };
  }

  /** Takes in the answers of these URLs, which are few beside the rest. */
  merge({ slots, lost }: AnswersSnapshot, ids: Iterable<number>): void {
    if (lost) {
      const own = this.#lost;
      this.#lost = own ? own.map((bits, at) => bits | lost[at]) : lost.slice();
    }
    for (const id of ids) {
      const at = findId(slots, id);
      if ((slots[at + LOW] | slots[at + HIGH]) !== 0) this.#update(slots, at);
    }
  }

  #add(id: number, goodTime: number, failureTime: number, contentTime: number, facts: number): void {
    const batch = this.#batch;
    const at = this.#waiting * WORDS;
    batch[at + LOW] = id;
    batch[at + HIGH] = id / 2 ** 32;
    batch[at + GOOD_TIME] = goodTime;
    batch[at + FAILURE_TIME] = failureTime;
    batch[at + CONTENT_TIME] = contentTime;
    batch[at + FACTS] = facts;
    if (++this.#waiting === BATCH) this.#settle();
  }

  #settle(): void {
    const [batch, slots, lost, end] = [this.#batch, this.#slots, this.#lost, this.#waiting * WORDS];
    let fetched = 0;
    for (let at = 0; at < end; at += WORDS)
      fetched ^= slots[homeOf(slots, batch[at + LOW])] ^ (lost ? lost[lostByte(batch[at + LOW])] : 0);
    // Stored, so that the compiler keeps the loop.
    batch[end] = fetched;
    for (let at = 0; at < end; at += WORDS) this.#update(batch, at);
    this.#waiting = 0;
  }

  /** Merges the slot at `from` into the table. */
  #update(given: Uint32Array, from: number): void {
    if (this.#size > (this.#slots.length / WORDS) * MAX_LOAD) this.#grow();
    const slots = this.#slots;
    const low = given[from + LOW] | 0;
    const facts = given[from + FACTS];
    const at = find(slots, low, given[from + HIGH]);
    if ((slots[at + LOW] | slots[at + HIGH]) === 0) {
      if (this.#size >= this.#limit * (facts & IS_WANTED ? 1 : ORDINARY_SHARE)) {
        this.#dropped++;
        this.#lost ??= new Uint8Array(LOST_BYTES);
        this.#lost[lostByte(low)] |= 1 << (low & 7);
        return;
      }
      this.#size++;
      slots[at + LOW] = low;
      slots[at + HIGH] = given[from + HIGH];
    }
    const failure = given[from + FAILURE_TIME];
    const content = given[from + CONTENT_TIME];
    const old = slots[at + FACTS];
    const oldFailure = slots[at + FAILURE_TIME];
    const oldContent = slots[at + CONTENT_TIME];
    const status =
      failure === oldFailure ? Math.max(old & STATUS, facts & STATUS) : (failure > oldFailure ? facts : old) & STATUS;
    const last = content === oldContent ? old | facts : content > oldContent ? facts : old;
    slots[at + FACTS] = status | (last & CONTENT) | ((old | facts) & (KINDS << EVER_SHIFT));
    slots[at + GOOD_TIME] = Math.max(slots[at + GOOD_TIME], given[from + GOOD_TIME]);
    slots[at + FAILURE_TIME] = Math.max(oldFailure, failure);
    slots[at + CONTENT_TIME] = Math.max(oldContent, content);
  }

  #grow(): void {
    const old = this.#slots;
    const slots = newSlots(old.length * 4);
    this.#slots = slots;
    for (let from = 0; from < old.length; from += WORDS) {
      if ((old[from + LOW] | old[from + HIGH]) === 0) continue;
      const to = find(slots, old[from + LOW] | 0, old[from + HIGH]);
      for (let word = 0; word < WORDS; word++) slots[to + word] = old[from + word];
    }
  }
}

import { encoder } from "../../engine/text.ts";
import { utf8 } from "../bytes.ts";

/** The most names that one table keeps. */
export const MAX_NAMES = 50_000;
/** The most bytes that its names may have together while a file is counted. */
export const MAX_TEXT = 6_000_000;
/** A longer name is counted under its first characters. */
export const MAX_NAME_LENGTH = 256;

export const shortName = (name: string): string =>
  name.length > MAX_NAME_LENGTH ? `${name.slice(0, MAX_NAME_LENGTH)}…` : name;

// An entry is its count as a 64-bit number, the hash and the length of its name, and the name, padded to 8 bytes.
const HASH = 2;
const LENGTH = 3;
const NAME = 4;
const entryWords = (length: number): number => NAME + ((length + 7) >> 3) * 2;

/** In bytes. A table that outgrows the first gets room for all that it may ever hold. */
const SMALL = 256 << 10;
const FULL = MAX_TEXT + MAX_NAMES * NAME * 4 + SMALL;

/** Over twice MAX_NAMES, so that probes stay short. */
const INDEX_BITS = 17;
/** Nobody can choose names that collide under a number they do not know. No result depends on it. */
const MULTIPLIER = (Math.random() * 2 ** 32) | 0x10000001;

/** A tally as plain data, for another thread. */
export interface SavedTally {
  entries: ArrayBuffer;
  error: number;
}

/**
 * Counts names in bounded memory. When full it forgets the rarer half, so frequent names stay,
 * and `error` says by how much any count, also that of an absent name, may be too low.
 * The names lie as UTF-8 in one buffer: millions of short-lived strings would cost far more time and memory.
 */
export class Tally {
  error = 0;
  #bytes = new Uint8Array(4096);
  #words = new Int32Array(this.#bytes.buffer);
  #counts = new Float64Array(this.#bytes.buffer);
  /** The word after the last entry. The first one starts at 2, so that 0 marks a free place in the index. */
  #end = 2;
  #size = 0;
  readonly #index = new Int32Array(1 << INDEX_BITS);

  add(name: string | Uint8Array, count: number, maxText = MAX_TEXT): void {
    const entry = this.#putLast(name);
    const place = this.#find(entry);
    const known = this.#index[place];
    if (known !== 0) this.#counts[known / 2] += count;
    else if (this.#size >= MAX_NAMES || (entry - this.#size * NAME) * 4 > maxText) {
      this.#prune();
      this.add(name, count, maxText);
    } else {
      this.#counts[entry / 2] = count;
      this.#index[place] = entry;
      this.#end += entryWords(this.#words[entry + LENGTH]);
      this.#size++;
    }
  }

  save(): SavedTally {
    return { entries: this.#bytes.buffer.slice(0, this.#end * 4), error: this.error };
  }

  merge({ entries, error }: SavedTally): void {
    const [words, counts] = [new Int32Array(entries), new Float64Array(entries)];
    for (let entry = 2; entry < words.length; entry += entryWords(words[entry + LENGTH]))
      this.add(new Uint8Array(entries, (entry + NAME) * 4, words[entry + LENGTH]), counts[entry / 2]);
    this.error += error;
  }

  /** By falling count, then by name. */
  sorted(limit = MAX_NAMES): [name: string, count: number][] {
    const least = this.#size > limit ? this.#sortedCounts()[this.#size - limit] : 0;
    const all: [string, number][] = [];
    for (let entry = 2; entry < this.#end; entry += entryWords(this.#words[entry + LENGTH])) {
      const start = (entry + NAME) * 4;
      const count = this.#counts[entry / 2];
      if (count >= least) all.push([utf8(this.#bytes, start, start + this.#words[entry + LENGTH]), count]);
    }
    return all.sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1)).slice(0, limit);
  }

  /** In that order, in a record without a prototype. */
  toRecord(): Record<string, number> {
    const record: Record<string, number> = Object.create(null);
    for (const [name, count] of this.sorted()) record[name] = count;
    return record;
  }

  /** Writes an entry after the last, which is kept only if the name turns out to be new. */
  #putLast(name: string | Uint8Array): number {
    const entry = this.#end;
    const start = (entry + NAME) * 4;
    if (start + name.length * 3 + 8 > this.#bytes.length) this.#grow(start + name.length * 3 + 8);
    const bytes = this.#bytes;
    const words = this.#words;
    let { length } = name;
    if (typeof name === "string") length = encoder.encodeInto(name, bytes.subarray(start)).written;
    else bytes.set(name, start);
    const end = entry + entryWords(length);
    for (let at = start + length; at < end * 4; at++) bytes[at] = 0;
    let hash = length;
    for (let at = entry + NAME; at < end; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[at], MULTIPLIER);
    words[entry + HASH] = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1);
    words[entry + LENGTH] = length;
    return entry;
  }

  /** The place in the index that holds an entry of the same name, or else the free one for it. */
  #find(entry: number): number {
    const words = this.#words;
    const size = entryWords(words[entry + LENGTH]);
    for (let place = words[entry + HASH] >>> (32 - INDEX_BITS); ; place = (place + 1) % (1 << INDEX_BITS)) {
      const other = this.#index[place];
      if (other === 0) return place;
      let same = HASH;
      while (same < size && words[other + same] === words[entry + same]) same++;
      if (same === size) return place;
    }
  }

  #grow(length: number): void {
    // Pages that are never written cost nothing, while each smaller buffer would linger until it is collected.
    const bytes = new Uint8Array((Math.max(length * 2, length > SMALL ? FULL : 0) + 7) & ~7);
    bytes.set(this.#bytes);
    this.#bytes = bytes;
    this.#words = new Int32Array(bytes.buffer);
    this.#counts = new Float64Array(bytes.buffer);
  }

  #sortedCounts(): Float64Array {
    const counts = new Float64Array(this.#size);
    for (let entry = 2, at = 0; entry < this.#end; entry += entryWords(this.#words[entry + LENGTH]))
      counts[at++] = this.#counts[entry / 2];
    return counts.sort();
  }

  #prune(): void {
    const median = this.#sortedCounts()[this.#size >> 1];
    const end = this.#end;
    this.#end = 2;
    this.#size = 0;
    this.#index.fill(0);
    for (let entry = 2, next = 0; entry < end; entry = next) {
      next = entry + entryWords(this.#words[entry + LENGTH]);
      if (this.#counts[entry / 2] <= median) continue;
      this.#words.copyWithin(this.#end, entry, next);
      this.#index[this.#find(this.#end)] = this.#end;
      this.#end += next - entry;
      this.#size++;
    }
    this.error += median;
  }
}

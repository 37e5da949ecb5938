// The distinct cells of one column in a row group. They stay where they lie in the rows, so that none is an object.

export const MAX_GROUP_ROWS = 1 << 14;

/** Twice the most entries, so that probes stay short. */
const TABLE_BITS = 15;
/** Nobody can choose cells that collide under a number they do not know. No result depends on it. */
const MULTIPLIER = (Math.random() * 2 ** 32) | 0x10000001;

function hashOf(rows: DataView, start: number, length: number): number {
  let hash = length;
  let at = start;
  const end = start + length;
  for (; at + 4 <= end; at += 4) hash = Math.imul(hash ^ (hash >>> 15) ^ rows.getInt32(at, true), MULTIPLIER);
  for (; at < end; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ rows.getUint8(at), MULTIPLIER);
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1);
}

function areEqual(rows: DataView, first: number, second: number, length: number): boolean {
  let at = length;
  // From the end, where URLs and numbers differ.
  for (; at >= 4; at -= 4)
    if (rows.getInt32(first + at - 4, true) !== rows.getInt32(second + at - 4, true)) return false;
  for (; at > 0; at--) if (rows.getUint8(first + at - 1) !== rows.getUint8(second + at - 1)) return false;
  return true;
}

export class Dictionary {
  /** For each row, 1 if its cell is not null. */
  readonly levels = new Uint8Array(MAX_GROUP_ROWS);
  /** For each such cell, its entry. */
  readonly indices = new Int32Array(MAX_GROUP_ROWS);
  cells = 0;
  /** The entries, in the order in which they were met. */
  readonly starts = new Int32Array(MAX_GROUP_ROWS);
  readonly lengths = new Int32Array(MAX_GROUP_ROWS);
  entries = 0;
  /** By hash, an entry plus 1. */
  readonly #table = new Uint16Array(1 << TABLE_BITS);

  clear(): void {
    this.cells = this.entries = 0;
    this.#table.fill(0);
  }

  /** A length of -1 is null. */
  add(rows: DataView, row: number, start: number, length: number): void {
    this.levels[row] = length < 0 ? 0 : 1;
    if (length < 0) return;
    // Many cells are the same as the one above.
    const above = this.cells > 0 ? this.indices[this.cells - 1] : -1;
    const isSame = above >= 0 && this.#holds(above, rows, start, length);
    this.indices[this.cells++] = isSame ? above : this.#find(rows, start, length);
  }

  #holds(entry: number, rows: DataView, start: number, length: number): boolean {
    return this.lengths[entry] === length && areEqual(rows, this.starts[entry], start, length);
  }

  #find(rows: DataView, start: number, length: number): number {
    const table = this.#table;
    let place = hashOf(rows, start, length) >>> (32 - TABLE_BITS);
    for (; table[place] !== 0; place = (place + 1) % table.length)
      if (this.#holds(table[place] - 1, rows, start, length)) return table[place] - 1;
    this.starts[this.entries] = start;
    this.lengths[this.entries] = length;
    table[place] = ++this.entries;
    return this.entries - 1;
  }
}

// Rows as a Parquet file. Import it lazily: it brings a library with it.
//
// Where a row group ends depends only on the rows, so the file is the same on any number of threads. In its turn to
// write, a thread adds its rows to the open group, which lies in shared memory. It encodes a group that it has filled
// after its turn, and writes it when the groups before it have been written.

import { ByteBuffer } from "../../ingest/byte-buffer.ts";
import type { Column } from "../../ingest/output/columns.ts";
import { lengthAt, SIZE_LENGTH } from "../../ingest/output/sized-cells.ts";
import { type Outlet, type WaitFor, writeOut } from "../output.ts";
import { MAX_GROUP_ROWS } from "./dictionary.ts";
import { footerOf, type Group, GroupEncoder, MAGIC } from "./encode.ts";

/** A group ends with the row that takes it to this size, or to the most rows. */
const MAX_GROUP_SIZE = 8 << 20;

/** The rows and the bytes of the open group, and how many groups have been filled and written. */
const [ROWS, SIZE, FILLED, WRITTEN] = [0, 1, 2, 3];
const WORDS = 4;

/** What a thread needs to write its share of the file. */
export interface ParquetPlan {
  /** They must have distinct names. */
  columns: readonly Column[];
  memory: SharedArrayBuffer;
}

export type NumberedGroup = [number: number, group: Group];

/** One thread's share. It takes rows of sized cells, cut anywhere. */
export class GroupWriter implements Outlet {
  /** Those that it has encoded. */
  readonly groups: NumberedGroup[] = [];
  readonly #width: number;
  readonly #encoder: GroupEncoder;
  readonly #words: Int32Array;
  /** The rows of the open group from earlier turns, and those of this turn. */
  readonly #earlier: Uint8Array;
  readonly #own = new ByteBuffer();
  /** Where the next cell starts in those, and how many cells they have before it. */
  #at = 0;
  #cells = 0;
  /** A group that is still to be encoded, and those that are still to be written. */
  readonly #filled = new ByteBuffer();
  #filledNumber = 0;
  readonly #encoded: [number: number, bytes: Uint8Array][] = [];

  constructor({ columns, memory }: ParquetPlan) {
    this.#width = columns.length;
    this.#encoder = new GroupEncoder(columns);
    this.#words = new Int32Array(memory, 0, WORDS);
    this.#earlier = new Uint8Array(memory, WORDS * 4);
  }

  write(bytes: Uint8Array): void {
    this.#own.append(bytes);
    while (this.#findGroupEnd()) this.fillGroup();
  }

  endTurn(): void {
    const words = this.#words;
    this.#earlier.set(this.#own.bytes, words[SIZE]);
    words[SIZE] += this.#at;
    words[ROWS] += this.#cells / this.#width;
    this.#dropOwn();
  }

  async flush(waitFor: WaitFor): Promise<void> {
    for (this.encode(); this.#encoded.length > 0; this.encode())
      await waitFor(this.#words, WRITTEN, this.#encoded[0][0]);
  }

  /** Ends the open group after the last whole cell. */
  fillGroup(): void {
    const words = this.#words;
    this.encode();
    this.#filled.append(this.#earlier.subarray(0, words[SIZE]));
    this.#filled.append(this.#own.bytes.subarray(0, this.#at));
    this.#filledNumber = words[FILLED]++;
    words[ROWS] = words[SIZE] = 0;
    this.#dropOwn();
  }

  /** Encodes the filled group, if there is one, and writes those whose turn has come. */
  encode(): void {
    if (this.#filled.bytes.length > 0) {
      const { bytes, group } = this.#encoder.encode(this.#filled.bytes);
      this.groups.push([this.#filledNumber, group]);
      this.#encoded.push([this.#filledNumber, bytes]);
      this.#filled.drop();
    }
    while (this.#encoded[0]?.[0] === Atomics.load(this.#words, WRITTEN)) {
      for (const [, bytes] of this.#encoded.splice(0, 1)) writeOut(bytes);
      Atomics.add(this.#words, WRITTEN, 1);
      Atomics.notify(this.#words, WRITTEN);
    }
  }

  #dropOwn(): void {
    this.#own.drop(this.#at);
    this.#at = this.#cells = 0;
  }

  /** Passes whole cells until the group is full, and tells if it is. */
  #findGroupEnd(): boolean {
    const { bytes } = this.#own;
    const width = this.#width;
    const mostCells = (MAX_GROUP_ROWS - this.#words[ROWS]) * width;
    const room = MAX_GROUP_SIZE - this.#words[SIZE];
    let [at, cells, isFull] = [this.#at, this.#cells, false];
    while (!isFull && at + SIZE_LENGTH <= bytes.length) {
      const end = at + SIZE_LENGTH + Math.max(0, lengthAt(bytes, at));
      if (end > bytes.length) break;
      at = end;
      isFull = ++cells === mostCells || (at >= room && cells % width === 0);
    }
    [this.#at, this.#cells] = [at, cells];
    return isFull;
  }
}

/** The whole file, on the main thread. Other threads may write the rows, by `plan`. */
export class ParquetFile {
  readonly plan: ParquetPlan;
  readonly #writer: GroupWriter;

  constructor(columns: readonly Column[]) {
    // A field is a column too, with members that no thread can be sent.
    this.plan = {
      columns: columns.map(({ name, type }) => ({ name, type })),
      memory: new SharedArrayBuffer(WORDS * 4 + MAX_GROUP_SIZE),
    };
    this.#writer = new GroupWriter(this.plan);
    writeOut(MAGIC);
  }

  write(bytes: Uint8Array): void {
    this.#writer.write(bytes);
  }

  /** Takes the groups that other writers have written. */
  addGroups(groups: readonly NumberedGroup[]): void {
    for (const group of groups) this.#writer.groups.push(group);
  }

  end(): void {
    const writer = this.#writer;
    writer.fillGroup();
    writer.encode();
    const groups = writer.groups.sort(([a], [b]) => a - b).map(([, group]) => group);
    writeOut(footerOf(this.plan.columns, groups));
  }
}

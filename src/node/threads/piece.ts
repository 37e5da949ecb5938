// A piece of a plain file owns the lines that start inside it, also where they end beyond it.

import { closeSync, openSync, readSync } from "node:fs";
import { LF } from "../../bulk/line-splitter.ts";
import { asBuffer } from "../../ingest/chunks.ts";
import { PIECE_SIZE } from "./plan.ts";

/** Most lines end well within this of the piece's end. */
const TAIL_SIZE = 4096;

export class PieceFile {
  readonly #fd: number;
  readonly #start: number;
  readonly #buffer: Buffer;
  #position = 0;
  #endsLine = true;

  /** `start` is where the text starts, after any byte order mark. */
  constructor(path: string, start: number, buffer: Uint8Array | undefined) {
    this.#buffer = buffer ? asBuffer(buffer) : Buffer.allocUnsafeSlow(1 + PIECE_SIZE + TAIL_SIZE);
    this.#fd = openSync(path, "r");
    this.#start = start;
  }

  /** The piece's lines. The last may lack its `tail`. */
  body(piece: number): Buffer {
    // The byte before the piece tells whether a line starts with it.
    const lead = piece > 0 ? 1 : 0;
    this.#position = this.#start + piece * PIECE_SIZE - lead;
    const bytes = this.#read(lead + PIECE_SIZE + TAIL_SIZE);
    const end = bytes.indexOf(LF, lead + PIECE_SIZE - 1) + 1 || bytes.length;
    const first = lead ? bytes.indexOf(LF) + 1 || end : 0;
    this.#endsLine = first === end || bytes[end - 1] === LF;
    return bytes.subarray(first, end);
  }

  /** The rest of the body's last line. It overwrites the body. */
  *tail(): Generator<Uint8Array> {
    while (!this.#endsLine) {
      const bytes = this.#read(PIECE_SIZE);
      const end = bytes.indexOf(LF) + 1;
      this.#endsLine = end > 0 || bytes.length === 0;
      yield end > 0 ? bytes.subarray(0, end) : bytes;
    }
  }

  close(): void {
    closeSync(this.#fd);
  }

  #read(size: number): Buffer {
    let length = 0;
    for (let got = 1; got > 0 && length < size; length += got) {
      got = readSync(this.#fd, this.#buffer, length, size - length, this.#position + length);
    }
    this.#position += length;
    return this.#buffer.subarray(0, length);
  }
}

// node:zlib as the inflater where Wasm is not used.
//
// zlib's streams discard the output of a step that fails. So the input is kept, and after a failure the portable
// inflater reads it again and goes on from there. Both engines then give the same bytes and the same damage.

import { createInflateRaw, inflateRawSync, type Zlib } from "node:zlib";
import { CHUNK_SIZE, slices } from "../../ingest/chunks.ts";
import { counters } from "../../ingest/codecs/counters.ts";
import type { RawDeflate } from "../../ingest/codecs/index.ts";
import type { Inflater } from "../../ingest/codecs/inflate.ts";
import { Pump } from "./pump.ts";

/** Below this, opening a zlib stream costs more than it saves. */
const MIN_INPUT = 4 << 10;
/** Past this, the portable inflater takes over in any case. */
const MAX_KEPT = 32 << 20;

/** Gives nothing unless the bytes hold a whole, sound stream of one chunk or less. */
function inflateWhole(bytes: Uint8Array): { buffer: Buffer; engine: Zlib } | undefined {
  try {
    const result = inflateRawSync(bytes, { info: true, chunkSize: CHUNK_SIZE / 2, maxOutputLength: CHUNK_SIZE / 2 });
    // Some runtimes ignore `info`.
    return result instanceof Uint8Array ? undefined : result;
  } catch {
    return undefined;
  }
}

export class ZlibInflater implements Inflater {
  unused: number | undefined;
  error: string | undefined;
  size = 0;
  crc = 0;
  readonly #portable: Inflater;
  readonly #crc32: RawDeflate["crc32"];
  #pump: Pump | undefined;
  #kept: Uint8Array[] = [];
  #fed = 0;

  constructor(portable: Inflater, crc32: RawDeflate["crc32"]) {
    this.#portable = portable;
    this.#crc32 = crc32;
  }

  reset(): void {
    this.#closePump();
    this.#portable.reset();
    this.#kept = [];
    this.unused = this.error = undefined;
    this.size = this.crc = this.#fed = 0;
  }

  start(bytes: Uint8Array): Uint8Array {
    const whole = bytes.length >= MIN_INPUT ? inflateWhole(bytes) : undefined;
    if (whole) {
      counters.native++;
      [this.size, this.crc] = [whole.buffer.length, this.#crc32(whole.buffer, 0)];
      [this.unused, this.error] = [bytes.length - whole.engine.bytesWritten, undefined];
      return whole.buffer;
    }
    const output = this.#portable.start(bytes);
    ({ size: this.size, crc: this.crc, unused: this.unused, error: this.error } = this.#portable);
    return output;
  }

  async *write(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
    if (this.#fed === 0 && bytes.length >= MIN_INPUT) {
      this.#pump = new Pump(createInflateRaw({ chunkSize: CHUNK_SIZE / 4 }));
      counters.native++;
    }
    this.#fed += bytes.length;
    const pump = this.#pump;
    this.#kept.push(pump ? new Uint8Array(bytes) : bytes);
    if (pump && this.#fed <= MAX_KEPT) {
      for await (const output of pump.write(bytes)) {
        this.size += output.length;
        this.crc = this.#crc32(output, this.crc);
        yield* slices(output);
      }
      if (!pump.error && pump.consumed < this.#fed) this.unused = this.#fed - pump.consumed;
      if (!pump.error) return;
    }
    yield* this.#catchUp();
  }

  async end(): Promise<void> {
    if (!this.#pump || this.unused !== undefined) return;
    await this.#pump.end().next();
    if (!this.#pump.error) this.unused = 0;
  }

  /** Gives the portable inflater the input that it has not had, and passes on the output that is new. */
  async *#catchUp(): AsyncGenerator<Uint8Array> {
    const portable = this.#portable;
    this.#closePump();
    for (const part of this.#kept.splice(0)) {
      for await (const output of portable.write(part)) {
        const fresh = portable.size - this.size;
        if (fresh <= 0) continue;
        ({ size: this.size, crc: this.crc } = portable);
        yield output.subarray(-fresh);
      }
    }
    ({ unused: this.unused, error: this.error } = portable);
  }

  #closePump(): void {
    this.#pump?.close();
    this.#pump = undefined;
  }

  close(): void {
    this.#closePump();
    this.#portable.close();
  }
}

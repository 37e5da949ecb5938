// zstd's reference decoder, where node:zlib has it.

import type { Transform } from "node:stream";
import type { Zlib } from "node:zlib";
import { counters } from "../../ingest/codecs/counters.ts";
import type { FrameDecoder } from "../../ingest/codecs/zstd.ts";
import { Pump } from "./pump.ts";

export type CreateZstd = (options: { chunkSize: number }) => Transform & Zlib;

export class NativeZstd implements FrameDecoder {
  readonly #create: CreateZstd;
  #pump: Pump | undefined;

  constructor(create: CreateZstd) {
    this.#create = create;
    counters.native++;
  }

  async write(part: Uint8Array): Promise<Uint8Array | undefined> {
    this.#pump ??= new Pump(this.#create({ chunkSize: 1 << 20 }));
    const outputs: Buffer[] = [];
    for await (const output of this.#pump.write(part)) outputs.push(output);
    if (this.#pump.error) return undefined;
    return outputs.length === 1 ? outputs[0] : Buffer.concat(outputs);
  }

  abandon(): void {
    this.close();
  }

  close(): void {
    this.#pump?.close();
    this.#pump = undefined;
  }
}

// The decoders that a runtime may have natively. Node registers its own, which load on first use.

import type { Decoder, RawDeflate } from "./index.ts";
import type { Inflater } from "./inflate.ts";

export interface NativeCodecs {
  readonly brotli: Decoder;
  /** Gives at once about the first `limit` bytes of a brotli stream, or nothing if it is corrupt. */
  startOfBrotli(bytes: Uint8Array, limit: number): { bytes: Uint8Array; isCut: boolean } | undefined;
  /** Does the bulk of the work in place of `portable`, and gives the same output and damage. */
  speedUp(portable: Inflater): Inflater;
  readonly crc32: RawDeflate["crc32"];
}

export let loadNative = async (): Promise<NativeCodecs | undefined> => undefined;

export function useNativeCodecs(load: typeof loadNative): void {
  loadNative = load;
}

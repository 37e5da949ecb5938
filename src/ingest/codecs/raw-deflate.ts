// Deflate without a wrapper, as a zip member holds it.

import { portableCrc32 } from "./crc32.ts";
import type { RawDeflate } from "./index.ts";
import { isOpen, loadInflater } from "./inflate.ts";
import { CORRUPT, CUT } from "./members.ts";
import { loadNative } from "./native.ts";

export async function load(): Promise<RawDeflate> {
  const openInflater = await loadInflater();
  return {
    crc32: (await loadNative())?.crc32 ?? portableCrc32,
    async *inflateRaw(input) {
      const inflater = openInflater();
      try {
        inflater.reset();
        while (isOpen(inflater) && (await input.need(1))) {
          yield* inflater.write(input.bytes);
          // How far a corrupt stream was read is not known, and the next member may lie in these bytes.
          if (!inflater.error) input.drop(input.bytes.length - (inflater.unused ?? 0));
        }
        await inflater.end?.();
        const { size, crc, error, unused } = inflater;
        return unused === undefined ? { size, crc, damage: error ? `${CORRUPT} (${error})` : CUT } : { size, crc };
      } finally {
        inflater.close();
      }
    },
  };
}

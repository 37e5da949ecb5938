// Gives the portable pipeline the helpers that Node has natively.

import { useByteHelpers } from "../ingest/bytes.ts";
import { useNativeCodecs } from "../ingest/codecs/native.ts";
import { nativeHelpers } from "./bytes.ts";

/** Each Node entry calls this before it reads. */
export function useNativeHelpers(): void {
  useByteHelpers(nativeHelpers);
  useNativeCodecs(async () => (await import("./codecs/index.ts")).nativeCodecs);
}

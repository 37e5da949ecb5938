import { VALUE } from "../generated/value.ts";
import { type InitOptions, load } from "./load.ts";
import type { EngineInfo } from "./state.ts";
import { decodeHex } from "./text.ts";

const embedded = (): Uint8Array<ArrayBuffer> => decodeHex(VALUE);

/**
 * Loads the Wasm engine. `parse` works without it, in TypeScript, with the same results.
 * By default it never rejects: where Wasm cannot run, the answer is `"js"` with the reason.
 */
export function init(options?: InitOptions): Promise<EngineInfo> {
  return load(options, embedded);
}

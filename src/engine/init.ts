import { TUNED } from "../generated/tuned.ts";
import { fromDigits, openTunedKernel } from "./kernel.ts";
import { type InitOptions, load } from "./load.ts";
import type { EngineInfo } from "./state.ts";

const embedded = (): Uint8Array<ArrayBuffer> => fromDigits(TUNED);

/**
 * Loads the Wasm engine. `parse` works without it, in TypeScript, with the same results.
 * By default it never rejects: where Wasm cannot run, the answer is `"js"` with the reason.
 */
export function init(options?: InitOptions): Promise<EngineInfo> {
  return load(options, openTunedKernel, embedded);
}

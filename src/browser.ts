// `linkwire` for bundlers that build for browsers. There bytes count for more, so the kernel is the smallest.

import { fromDigits, openKernel } from "./engine/kernel.ts";
import { type InitOptions, load } from "./engine/load.ts";
import type { EngineInfo } from "./engine/state.ts";
import { VALUE } from "./generated/value.ts";

export * from "./api.ts";

const embedded = (): Uint8Array<ArrayBuffer> => fromDigits(VALUE);

export function init(options?: InitOptions): Promise<EngineInfo> {
  return load(options, openKernel, embedded);
}

import { type InitOptions, load } from "./engine/load.ts";
import type { EngineInfo } from "./engine/state.ts";

export * from "./api.ts";

/** Selects the engine. This entry holds no Wasm, so Wasm needs `module`. */
export function init(options?: InitOptions): Promise<EngineInfo> {
  return load(options);
}

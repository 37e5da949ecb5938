// `linkwire` on workerd, which compiles no Wasm from bytes: there the kernel is imported as a module.

import { type InitOptions, load } from "./engine/load.ts";
import type { EngineInfo } from "./engine/state.ts";
import kernel from "./kernel.wasm";

export * from "./api.ts";

const imported = (): WebAssembly.Module => kernel;

export function init(options?: InitOptions): Promise<EngineInfo> {
  return load(options, imported);
}

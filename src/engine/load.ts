import { type Kernel, openKernel } from "./kernel.ts";
import { type EngineInfo, engine, selected } from "./state.ts";
import { instantiate, type KernelSource } from "./wasm.ts";

export interface InitOptions {
  /** `"auto"` falls back to TypeScript, `"wasm"` rejects instead, and `"js"` loads nothing. */
  engine?: "auto" | "wasm" | "js" | undefined;
  /** The kernel, compiled or as bytes, where the embedded one is absent or may not be compiled. */
  module?: KernelSource | undefined;
}

type Source = KernelSource | (() => KernelSource);

/** The last kernel that loaded, and where it came from. */
let loaded: { source: Source; kernel: Kernel } | undefined;

/** Compiles a source only once. Without a source, the last kernel serves again. */
function loadKernel(source: Source | undefined = loaded?.source): Kernel {
  if (source === undefined) throw new Error("this entry holds no Wasm; pass `module` to init()");
  if (loaded?.source !== source) {
    const read = (): KernelSource => (typeof source === "function" ? source() : source);
    loaded = { source, kernel: instantiate(read, openKernel) };
  }
  return loaded.kernel;
}

/**
 * Selects the engine. `embedded` gives the kernel when the caller passes none.
 * The kernel is under 4 KB, which browsers compile at once on any thread, and sooner than in the background.
 */
export async function load(options: InitOptions | undefined, embedded?: () => KernelSource): Promise<EngineInfo> {
  const choice = options?.engine ?? "auto";
  if (!["auto", "wasm", "js"].includes(choice)) throw new TypeError('engine must be "auto", "wasm" or "js"');
  let kernel: Kernel | undefined;
  let reason = 'engine "js" was asked for';
  if (choice !== "js") {
    try {
      kernel = loadKernel(options?.module ?? embedded);
    } catch (error) {
      reason = (error as Error).message;
      if (choice === "wasm") throw new Error(`cannot load the Wasm engine: ${reason}`, { cause: error });
    }
  }
  selected.kernel = kernel;
  selected.reason = reason;
  selected.choice = choice;
  return engine();
}

// Loads a decoder that scripts/build-codecs.mjs has embedded: as Wasm on that engine, and otherwise as the same
// code translated to JavaScript. So the engines cannot disagree, even about damage.

import { selected } from "../../engine/state.ts";
import { loadModule } from "../../engine/wasm.ts";
import { fromBase64 } from "../bytes.ts";
import { InputError } from "../chunks.ts";
import { counters } from "./counters.ts";

interface HasMemory {
  readonly memory: { readonly buffer: ArrayBuffer };
}

export interface Embedded<Exports, Instance> {
  name: string;
  wasm(): Promise<{ WASM: string }>;
  translated(): Promise<{ instantiate(): unknown }>;
  wrap(exports: Exports): Instance;
  /** Runs a known input, and tells if the answer is right. */
  selfTest(instance: Instance): boolean;
}

/** Streams may be read at the same time, or lie inside each other, so each takes an instance of its own. */
export interface Pool<Instance> {
  readonly isWasm: boolean;
  take(): Instance;
  release(instance: Instance): void;
}

/** A memory never shrinks, so one that has grown past this is left to the collector. */
const MAX_IDLE_MEMORY = 32 << 20;

function createPool<Instance extends HasMemory>(isWasm: boolean, create: () => Instance, first?: Instance) {
  let idle = first;
  return {
    isWasm,
    take() {
      counters[isWasm ? "wasm" : "translated"]++;
      const instance = idle ?? create();
      idle = undefined;
      return instance;
    },
    release(instance: Instance) {
      if (instance.memory.buffer.byteLength <= MAX_IDLE_MEMORY) idle = instance;
    },
  };
}

/** Returns a function that gives the pool for the engine in use. */
export function embedded<Exports, Instance extends HasMemory>(
  decoder: Embedded<Exports, Instance>,
): () => Promise<Pool<Instance>> {
  let wasm: Promise<Pool<Instance> | Error> | undefined;
  let translated: Promise<Pool<Instance>> | undefined;
  const wrap = (exports: unknown) => decoder.wrap(exports as Exports);

  async function loadWasm(): Promise<Pool<Instance> | Error> {
    const { WASM } = await decoder.wasm();
    let module: WebAssembly.Module;
    const first = loadModule(
      decoder.name,
      () => (module = new WebAssembly.Module(fromBase64(WASM))),
      ({ exports }) => [wrap(exports)].find(decoder.selfTest),
    );
    return first instanceof Error
      ? first
      : createPool(true, () => wrap(new WebAssembly.Instance(module).exports), first);
  }

  return async () => {
    if (selected.kernel) {
      wasm ??= loadWasm();
      const pool = await wasm;
      if (!(pool instanceof Error)) return pool;
      if (selected.choice === "wasm") throw new InputError(pool.message, { cause: pool });
    }
    translated ??= decoder.translated().then(({ instantiate }) => createPool(false, () => wrap(instantiate())));
    return translated;
  };
}

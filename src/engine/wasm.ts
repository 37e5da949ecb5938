// Loads a Wasm module, and trusts it only after a known answer.

import { selected } from "./state.ts";

export type KernelSource = WebAssembly.Module | BufferSource;

/** Wraps an instance and runs a known input through it. Returns `undefined` if the answer is wrong. */
export type SelfTest<Opened> = (instance: WebAssembly.Instance) => Opened | undefined;

/** Compiles synchronously, and throws if the module cannot be compiled, instantiated or trusted. */
export function instantiate<Opened>(
  source: () => KernelSource,
  selfTest: SelfTest<Opened>,
  imports?: WebAssembly.Imports,
): Opened {
  if (typeof WebAssembly === "undefined") throw new Error("WebAssembly is not available");
  const given = source();
  const module = given instanceof WebAssembly.Module ? given : new WebAssembly.Module(given as BufferSource);
  const instance = new WebAssembly.Instance(module, imports);
  let cause: unknown;
  try {
    const opened = selfTest(instance);
    if (opened) return opened;
  } catch (error) {
    // A trap, or an export that is missing.
    cause = error;
  }
  throw new Error("the Wasm module failed its self-test", { cause });
}

/**
 * Loads a module that is needed after `init`. A failure is returned, so that the caller can fall back
 * or throw it, and `engine().failures` keeps its reason under `name`.
 */
export function loadModule<Opened>(
  name: string,
  source: () => KernelSource,
  selfTest: SelfTest<Opened>,
  imports?: WebAssembly.Imports,
): Opened | Error {
  try {
    return instantiate(source, selfTest, imports);
  } catch (cause) {
    const reason = (cause as Error).message;
    selected.failures = { ...selected.failures, [name]: reason };
    return new Error(`cannot load the Wasm module "${name}": ${reason}`, { cause });
  }
}

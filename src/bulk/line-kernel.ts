import { fromLetters, type Kernel, viewKernel } from "../engine/kernel.ts";
import { selected } from "../engine/state.ts";
import { BULK } from "../generated/bulk.ts";

/** `null` once it has failed to load. */
let bulk: Kernel | null | undefined;

/**
 * The kernel for lines, or `undefined` on the TypeScript engine. The bulk module is the faster one.
 * Where it cannot load, as on a runtime that compiles no bytes, the one from `init` serves.
 */
export function lineKernel(): Kernel | undefined {
  if (!selected.kernel) return undefined;
  if (bulk === undefined) {
    try {
      bulk = viewKernel(new WebAssembly.Instance(new WebAssembly.Module(fromLetters(BULK))));
    } catch {
      bulk = null;
    }
  }
  return bulk ?? selected.kernel;
}

import { fromLetters, type Kernel, viewKernel } from "../engine/kernel.ts";
import { selected } from "../engine/state.ts";
import { BULK } from "../generated/bulk.ts";

export type LineKernel = Kernel<{ tokenizeLines(length: number, mayRepair: boolean): number }>;

/** `null` once it has failed to load. */
let bulk: LineKernel | null | undefined;

const takesLines = (kernel: Kernel): kernel is Kernel & LineKernel => "tokenizeLines" in kernel.exports;

/** Only the bulk module mends faults, and counts them. In a kernel's file, that word of the tape is stale. */
export const mends = (kernel: LineKernel): boolean => kernel === bulk;

/**
 * The module that takes many lines in a call, if there is one: the bulk module, or else, where that
 * cannot load, the file `linkwire/kernel.wasm` if `init` was given it.
 */
export function lineKernel(): LineKernel | undefined {
  const { kernel } = selected;
  if (!kernel) return undefined;
  if (bulk === undefined) {
    try {
      bulk = viewKernel(new WebAssembly.Instance(new WebAssembly.Module(fromLetters(BULK))));
    } catch {
      bulk = null;
    }
  }
  return bulk ?? (takesLines(kernel) ? kernel : undefined);
}

import { writeCommonRels } from "../engine/common-rels.ts";
import { type Kernel, viewKernel } from "../engine/kernel.ts";
import { selected } from "../engine/state.ts";
import { LINE_INDEX, LINE_WORDS, LINK_WORDS, PARAM_WORDS, REL_END, TARGET_END, VALUE_END } from "../engine/tape.ts";
import { decodeHex, encoder } from "../engine/text.ts";
import { loadModule } from "../engine/wasm.ts";
import { BULK } from "../generated/bulk.ts";

export type LineKernel = Kernel<{ tokenizeLines(length: number, mayRepair: boolean): number }>;

let bulk: LineKernel | Error | undefined;

/** The kernels from `init` that were checked, and whether each takes lines. */
const checked = new WeakMap<Kernel, boolean>();

/** A line for the fast path of plain links, a comment, and a line for the tokenizer. */
const KNOWN_LINES = '<https://example.com/a,b>; rel="up"\n# c\n</b>; rel=x; title="a;b"\n';

function givesKnownAnswer({ exports, window, tape: { words } }: LineKernel): boolean {
  window.set(encoder.encode(KNOWN_LINES));
  const size = exports.tokenizeLines(KNOWN_LINES.length, false);
  const second = LINE_WORDS + LINK_WORDS;
  const param = second + LINE_WORDS + LINK_WORDS;
  return (
    size === param + PARAM_WORDS &&
    words[LINE_WORDS + TARGET_END] === 24 &&
    words[LINE_WORDS + REL_END] === 34 &&
    words[second + LINE_INDEX] === 2 &&
    words[param + VALUE_END] === 23
  );
}

function openBulk(instance: WebAssembly.Instance): LineKernel | undefined {
  writeCommonRels(instance);
  const kernel: LineKernel = viewKernel(instance);
  return givesKnownAnswer(kernel) ? kernel : undefined;
}

function takesLines(kernel: Kernel): kernel is Kernel & LineKernel {
  if (!checked.has(kernel)) {
    checked.set(kernel, "tokenizeLines" in kernel.exports && givesKnownAnswer(kernel as Kernel & LineKernel));
  }
  return checked.get(kernel) === true;
}

/** Only the bulk module makes repairs and counts them. In `kernel.wasm`, that word of the tape is stale. */
export const countsRepairs = (kernel: LineKernel): boolean => kernel === bulk;

/**
 * The module that takes many lines in a call, if there is one: the bulk module, or else, where that
 * cannot load, the file `linkwire/kernel.wasm` if `init` was given it.
 */
export function lineKernel(): LineKernel | undefined {
  const { kernel } = selected;
  if (!kernel) return undefined;
  bulk ??= loadModule("bulk", () => decodeHex(BULK), openBulk);
  if (!(bulk instanceof Error)) return bulk;
  return takesLines(kernel) ? kernel : undefined;
}

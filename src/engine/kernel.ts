// Instantiates the kernel and moves strings across to it.

import { writeCommonRels } from "./common-rels.ts";
import { type Copy, fastestCopy } from "./copy.ts";
import { LINK_WORDS, PARAM_WORDS, TAPE, TAPE_WORDS, TARGET_END, VALUE_END, WINDOW, WINDOW_SIZE } from "./tape.ts";
import type { Tape } from "./tokenizer.ts";

interface ValueExports {
  tokenizeValue(length: number): number;
}

/** The kernel's memory never grows, so these views stay valid. */
export interface Kernel<Exports = ValueExports> {
  readonly exports: Exports;
  readonly window: Uint8Array;
  readonly tape: Tape;
  readonly copy: Copy;
}

/** The value's tape, or `undefined` if it is irregular or larger than the window. */
export function tokenizeInKernel(kernel: Kernel, text: string): Tape | undefined {
  const { length } = text;
  const { tape } = kernel;
  if (length > WINDOW_SIZE) return undefined;
  kernel.copy(text, kernel.window);
  tape.length = kernel.exports.tokenizeValue(length);
  return tape.length < 0 ? undefined : tape;
}

export function viewKernel<Exports>({ exports }: WebAssembly.Instance): Kernel<Exports> {
  const { buffer } = exports.memory as WebAssembly.Memory;
  const words = new Int32Array(buffer, TAPE, TAPE_WORDS);
  const window = new Uint8Array(buffer, WINDOW, WINDOW_SIZE);
  return { exports: exports as Exports, window, tape: { words, length: 0 }, copy: fastestCopy() };
}

/** The kernel, if it gives a known answer. */
export function openKernel(instance: WebAssembly.Instance): Kernel | undefined {
  writeCommonRels(instance);
  const kernel = viewKernel<ValueExports>(instance);
  const { words } = kernel.tape;
  const tape = tokenizeInKernel(kernel, '<https://example.com/a,b>; rel=up; title="a;b"');
  const hasSize = tape?.length === LINK_WORDS + PARAM_WORDS;
  return hasSize && words[TARGET_END] === 24 && words[LINK_WORDS + VALUE_END] === 45 ? kernel : undefined;
}

// Instantiates the kernel and moves strings across to it.

import { writeCommonRels } from "./common-rels.ts";
import { type Copy, copyText, fastestCopy } from "./copy.ts";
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

/** A module's bytes from its embedded text. Each is a digit in base 86, from "(" to "}", after a "#" for every 86 more. */
export function fromDigits(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let size = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "#") bytes[size] += 86;
    else bytes[size++] += text.charCodeAt(at) - 0x28;
  }
  return bytes.subarray(0, size);
}

export function viewKernel<Exports>({ exports }: WebAssembly.Instance, copy = copyText): Kernel<Exports> {
  const { buffer } = exports.memory as WebAssembly.Memory;
  const words = new Int32Array(buffer, TAPE, TAPE_WORDS);
  const window = new Uint8Array(buffer, WINDOW, WINDOW_SIZE);
  return { exports: exports as Exports, window, tape: { words, length: 0 }, copy };
}

/** The kernel, if it gives a known answer. */
export function openKernel(instance: WebAssembly.Instance, copy?: Copy): Kernel | undefined {
  const kernel = viewKernel<ValueExports>(instance, copy);
  const { words } = kernel.tape;
  const tape = tokenizeInKernel(kernel, '<https://example.com/a,b>; rel=up; title="a;b"');
  const hasSize = tape?.length === LINK_WORDS + PARAM_WORDS;
  return hasSize && words[TARGET_END] === 24 && words[LINK_WORDS + VALUE_END] === 45 ? kernel : undefined;
}

/** The same with two speed-ups, which the entry for browsers does without to stay small. */
export function openTunedKernel(instance: WebAssembly.Instance): Kernel | undefined {
  writeCommonRels(instance);
  return openKernel(instance, fastestCopy());
}

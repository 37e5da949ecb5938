// Instantiates the kernel and moves strings across to it.

import { LINK_WORDS, PARAM_WORDS, TAPE, TAPE_WORDS, TARGET_END, VALUE_END, WINDOW, WINDOW_SIZE } from "./tape.ts";
import { encoder } from "./text.ts";
import type { Tape } from "./tokenizer.ts";

interface ValueExports {
  tokenizeValue(length: number): number;
}

/** The kernel's memory never grows, so these views stay valid. */
export interface Kernel<Exports = ValueExports> {
  readonly exports: Exports;
  readonly window: Uint8Array;
  readonly tape: Tape;
}

/** The value's tape, or `undefined` if it is irregular or larger than the window. */
export function tokenizeInKernel(kernel: Kernel, text: string): Tape | undefined {
  const { length } = text;
  const { window, tape } = kernel;
  if (length > WINDOW_SIZE) return undefined;
  const { read, written } = encoder.encodeInto(text, window);
  if (written !== length || read !== length) {
    // The grammar treats all non-ASCII alike. One byte for each unit keeps offsets in UTF-16.
    for (let at = 0; at < length; at++) window[at] = Math.min(text.charCodeAt(at), 0x80);
  }
  tape.length = kernel.exports.tokenizeValue(length);
  return tape.length < 0 ? undefined : tape;
}

/** A module's bytes from its embedded text, in which each is two letters from "a" to "p". */
export function fromLetters(text: string): Uint8Array<ArrayBuffer> {
  const letters = encoder.encode(text);
  const bytes = new Uint8Array(letters.length / 2);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters[at * 2] * 16 + letters[at * 2 + 1] - 0x71;
  return bytes;
}

export function viewKernel<Exports>({ exports }: WebAssembly.Instance): Kernel<Exports> {
  const { buffer } = exports.memory as WebAssembly.Memory;
  const words = new Int32Array(buffer, TAPE, TAPE_WORDS);
  return {
    exports: exports as Exports,
    window: new Uint8Array(buffer, WINDOW, WINDOW_SIZE),
    tape: { words, length: 0 },
  };
}

/** The kernel, if it gives a known answer. */
export function openKernel(instance: WebAssembly.Instance): Kernel | undefined {
  const kernel = viewKernel<ValueExports>(instance);
  const { words } = kernel.tape;
  const tape = tokenizeInKernel(kernel, '<https://example.com/a,b>; rel=up; title="a;b"');
  const hasSize = tape?.length === LINK_WORDS + PARAM_WORDS;
  return hasSize && words[TARGET_END] === 24 && words[LINK_WORDS + VALUE_END] === 45 ? kernel : undefined;
}

// Copies a string into the kernel's window, one byte for each UTF-16 unit. The grammar treats all non-ASCII
// alike, so any byte from 0x80 on may stand for such a unit, and the tape's offsets stay those of the string.

import { nativeEncoder } from "./utf8.ts";

export type Copy = (text: string, window: Uint8Array) => void;

/** The text must fit. */
const copyText: Copy = (text, window) => {
  const copied = nativeEncoder?.encodeInto(text, window);
  if (copied?.written === text.length && copied.read === text.length) return;
  for (let at = 0; at < text.length; at++) window[at] = Math.min(text.charCodeAt(at), 0x80);
};

/** What is used of Node's globals, which other runtimes lack or imitate. */
interface Host {
  process?: { versions?: Record<string, string | undefined> };
  Buffer?: { prototype: { latin1Write?(this: Uint8Array, text: string, offset: number, length: number): number } };
}

/** From Node 22 on, `latin1Write` takes half the time of `encodeInto`. Before that it gains nothing, and Bun and Deno lose. */
export function fastestCopy(): Copy {
  const { process, Buffer } = globalThis as Host;
  const { node = "", bun, deno } = process?.versions ?? {};
  const latin1Write = Buffer?.prototype.latin1Write;
  if (!latin1Write || bun || deno || !(Number.parseInt(node, 10) >= 22)) return copyText;
  return (text, window) => {
    // It would keep only the low byte of a wider unit, which could be a delimiter. For a string that V8 holds
    // in one byte for each unit, this test takes constant time.
    if (/[^\0-\xff]/.test(text)) copyText(text, window);
    else latin1Write.call(window, text, 0, text.length);
  };
}

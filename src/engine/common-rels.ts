// The relation types of most links. The kernel recognizes them, so that a link can share a string that
// exists already. assembly/tokenizer/common-rels.ts computes the same slots.

import { COMMON_REL_SLOTS, COMMON_RELS } from "./tape.ts";

/** Each is under sixteen bytes long, and has a slot of its own. */
export const COMMON_REL_NAMES: readonly string[] = [
  "next",
  "prev",
  "previous",
  "first",
  "last",
  "self",
  "up",
  "item",
  "alternate",
  "canonical",
  "shortlink",
  "describedby",
  "author",
  "license",
  "memento",
  "preload",
  "modulepreload",
  "preconnect",
  "dns-prefetch",
  "stylesheet",
];

/** The names by slot, once a kernel has loaded. */
export const relInSlot: string[] = [];

export function writeCommonRels({ exports }: WebAssembly.Instance): void {
  const table = new Uint8Array((exports.memory as WebAssembly.Memory).buffer, COMMON_RELS);
  while (relInSlot.length < COMMON_REL_SLOTS) relInSlot.push("");
  for (const name of COMMON_REL_NAMES) {
    const bytes = Array.from(name, (char) => char.charCodeAt(0));
    const slot = (bytes[0] + bytes[bytes.length - 1] + bytes.length * 9) & (COMMON_REL_SLOTS - 1);
    table.set(bytes, slot * 16);
    relInSlot[slot] = name;
  }
}

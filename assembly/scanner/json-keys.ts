// What JSON keys mean. The rules live in src/logs/readers/json-keys.ts; this only remembers its answers.

import { KEY_TABLE, KEY_TABLE_SIZE } from "../../src/ingest/scanner/memory";
import { copy, hash, isSame } from "./text";

export const MAX_KEY_LENGTH: usize = 96;

// An entry's byte offsets. The key comes last.
const LENGTH = 0;
const SCOPE = 1;
const TAKEN = 2;
export const ROLE = 3;
export const RANK = 4;
export const INNER_SCOPE = 5;
/** The last line in which the key mattered. */
export const STAMP = 8;
const KEY = 32;
const ENTRY_SIZE = 128;
const SLOTS: u32 = KEY_TABLE_SIZE / ENTRY_SIZE;

let taken: u32 = 0;

/** The key's entry, or the free one where it belongs. */
export function findKey(scope: u32, start: usize, length: usize): usize {
  let slot = hash(start, length, scope);
  while (true) {
    const entry = <usize>KEY_TABLE + (slot++ & (SLOTS - 1)) * ENTRY_SIZE;
    if (!isKnown(entry)) return entry;
    if (
      <usize>load<u8>(entry, LENGTH) === length &&
      <u32>load<u8>(entry, SCOPE) === scope &&
      isSame(entry + KEY, start, length)
    )
      return entry;
  }
}

export function isKnown(entry: usize): bool {
  return load<u8>(entry, TAKEN) !== 0;
}

export function hasRoomForKey(): bool {
  return taken < (SLOTS * 3) / 4;
}

export function teach(scope: u32, start: usize, length: usize, role: u32, rank: u32, innerScope: u32): void {
  const entry = findKey(scope, start, length);
  store<u8>(entry, length, LENGTH);
  store<u8>(entry, scope, SCOPE);
  store<u8>(entry, 1, TAKEN);
  store<u8>(entry, role, ROLE);
  store<u8>(entry, rank, RANK);
  store<u8>(entry, innerScope, INNER_SCOPE);
  copy(entry + KEY, start, length);
  taken++;
}

export function forgetKeys(): void {
  memory.fill(KEY_TABLE, 0, KEY_TABLE_SIZE);
  taken = 0;
}

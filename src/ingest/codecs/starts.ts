// Where a gzip member or a zstd frame may start. Compressed bytes can look like one by chance.

import { indexOf } from "../bytes.ts";

export const GZIP_MAGIC = Uint8Array.of(0x1f, 0x8b, 0x08);
export const ZSTD_MAGIC = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd);

/** No codec's signature is longer, and no search looks further past a candidate. */
export const SIGNATURE_LENGTH = 10;

const RESERVED_FLAGS = 0xe0;

/** Checks the flags, the level and the system (RFC 1952, section 2.3.1), as far as they are there. */
function looksLikeMember(bytes: Uint8Array, at: number): boolean {
  const flags = bytes[at + 3] ?? 0;
  const level = bytes[at + 8] ?? 0;
  const system = bytes[at + 9] ?? 0;
  return (flags & RESERVED_FLAGS) === 0 && (level & ~6) === 0 && (system < 20 || system === 255);
}

export function findMember(bytes: Uint8Array, from: number): number {
  let at = indexOf(bytes, GZIP_MAGIC, from);
  while (at >= 0 && !looksLikeMember(bytes, at)) at = indexOf(bytes, GZIP_MAGIC, at + 1);
  return at;
}

export function findFrame(bytes: Uint8Array, from: number): number {
  return indexOf(bytes, ZSTD_MAGIC, from);
}

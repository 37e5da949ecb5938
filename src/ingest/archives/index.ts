// The table of archives. Each bids on the head of a stream, and its reader loads only when it wins.

import { latin1 } from "../bytes.ts";
import type { Chunks, Gap, Lookahead } from "../chunks.ts";

export interface Member {
  readonly path: string;
  /** Absent for a folder or a link. It works until the next member is asked for, and need not be read to its end. */
  readonly read: (() => Chunks) | undefined;
}

/** Reads forward only, to the end of its input or to a gap. A gap that it yields is damage between members. */
export type ArchiveReader = (input: Lookahead) => AsyncGenerator<Member | Gap, void, undefined>;

export interface Archive {
  readonly name: string;
  /** What writes its members to standard output. */
  readonly command: string;
  bid(head: Uint8Array): boolean;
  load(): Promise<ArchiveReader>;
}

/** Of archives inside archives, with the outermost. */
export const MAX_DEPTH = 4;
/** In one stored file, at all depths together. */
export const MAX_MEMBERS = 100_000;

/** A tar header, which is the most that a bid looks at. */
export const HEADER_SIZE = 512;

const [CHECKSUM, CHECKSUM_END] = [148, 156];

/** The oldest tar files have no signature, but every header has a checksum. Some writers summed signed bytes. */
export function isTarHeader(bytes: Uint8Array, at = 0): boolean {
  const digits = /^ *([0-7]+)[\0 ]/.exec(latin1(bytes, at + CHECKSUM, at + CHECKSUM_END))?.[1];
  if (digits === undefined || at + HEADER_SIZE > bytes.length) return false;
  let [sum, signedSum] = [0, 0];
  for (let index = 0; index < HEADER_SIZE; index++) {
    const byte = index >= CHECKSUM && index < CHECKSUM_END ? 0x20 : bytes[at + index];
    sum += byte;
    signedSum += byte < 0x80 ? byte : byte - 0x100;
  }
  return [sum, signedSum].includes(Number.parseInt(digits, 8)) && bytes.subarray(at, at + HEADER_SIZE).includes(0);
}

const ARCHIVES: readonly Archive[] = [
  {
    name: "tar",
    command: "tar -xOf",
    bid: (head) => /^ustar(?:\0| {2}\0)/.test(latin1(head, 257, 265)) || isTarHeader(head),
    load: async () => (await import("./tar.ts")).readTar,
  },
  {
    name: "zip",
    command: "unzip -p",
    bid: (head) => /^PK(?:\x03\x04|\x05\x06|\x07\x08|00PK\x03\x04)/.test(latin1(head, 0, 8)),
    load: async () => (await import("./zip.ts")).readZip,
  },
];

export function findArchive(head: Uint8Array): Archive | undefined {
  return ARCHIVES.find((archive) => archive.bid(head));
}

// Tells compressions and archives by their first bytes.

import { type Chunks, InputError, type Lookahead } from "../chunks.ts";

type Decompressor = (input: Lookahead) => Chunks;

/** A tar file's signature ends here. */
export const SIGNATURE_LENGTH = 265;

const UNREAD: readonly [signature: RegExp, what: string, command: string][] = [
  [/^\xfd7zXZ\0/, "xz compression", "xz -dc"],
  [/^\x5d\0\0.\0/s, "lzma compression", "xz -dc"],
  [/^BZh[1-9](?:1AY&SY|\x17rE8P)/, "bzip2 compression", "bzip2 -dc"],
  [/^(?:\x04\x22\x4d|\x02\x21\x4c)\x18/, "lz4 compression", "lz4 -dc"],
  [/^LZIP\x01/, "lzip compression", "lzip -dc"],
  [/^\x89LZO\0/, "lzop compression", "lzop -dc"],
  [/^\x1f[\x9d\xa0]/, "compress (.Z) compression", "gzip -dc"],
  [/^\xff\x06\0\0sNaPpY/, "snappy compression", "snzip -dc"],
  [/^\x78[\x01\x9c\xda]/, "zlib compression", "pigz -dc"],
  [/^PK(?:\x03\x04|\x05\x06|\x07\x08)/, "a zip archive (or WACZ, or a workbook)", "unzip -p"],
  [/^7z\xbc\xaf\x27\x1c/, "a 7z archive", "7z x -so"],
  [/^Rar!\x1a\x07/, "a rar archive", "unrar p -inul"],
  [/^[^\n]{257}ustar(?:\0| {2}\0)/, "a tar archive", "tar -xOf"],
];

/** Loads the decompressor for a stream, if it needs one. Throws for a kind that we know and do not read. */
export async function findDecompressor(head: Buffer, name: string): Promise<Decompressor | undefined> {
  const start = head.toString("latin1", 0, SIGNATURE_LENGTH);
  if (start.startsWith("\x1f\x8b")) return (await import("./gzip.ts")).decompress;
  if (/^(?:\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/.test(start)) return (await import("./zstd.ts")).decompress;
  if (/\.br$/i.test(name)) return (await import("./brotli.ts")).decompress;
  for (const [signature, what, command] of UNREAD) {
    if (signature.test(start)) throw new InputError(`${what} is not read; unpack it first, as with \`${command}\``);
  }
  return undefined;
}

// Bytes that are no text, in the middle of a log.

/** A byte that each kind has. */
export const BINARY_SIGN = /[\0\x08]/;

const COMPRESSED: readonly [name: string, signature: string][] = [
  ["gzip", "\x1f\x8b\x08"],
  ["zstd", "\x28\xb5\x2f\xfd"],
  ["xz", "\xfd7zXZ\0"],
  ["bzip2", "1AY&SY"],
  ["zip", "PK\x03\x04"],
];
const WIDE_TEXT = /(?:[\t-~]\0{1,3}){4}|^(?:\xff\xfe|\xfe\xff)/;

const ADVICE = "and was not read; name each file by itself, rather than join them";

export interface BinaryLine {
  /** The stretches that are text. */
  texts: Iterable<string>;
  damage?: string;
}

function* betweenNuls(line: string): Iterable<string> {
  for (const [text] of line.matchAll(/[^\0]+/g)) yield text;
}

/** Gives nothing for a line that can be read as it is. */
export function splitBinary(line: string): BinaryLine | undefined {
  const [name, signature] = COMPRESSED.find((codec) => line.includes(codec[1])) ?? [];
  if (signature)
    return { texts: [line.slice(0, line.indexOf(signature))], damage: `${name} data follows plain text, ${ADVICE}` };
  if (WIDE_TEXT.test(line)) return { texts: [], damage: `the text changes to UTF-16 or UTF-32, ${ADVICE}` };
  // A crash or a truncation leaves a run of NULs, and the next record follows it directly.
  return line.includes("\0") ? { texts: betweenNuls(line) } : undefined;
}

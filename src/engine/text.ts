import { decodeLatin1, decodeUtf8 } from "./utf8.ts";

export { decodeLatin1, encoder, fromLatin1, writeLatin1 } from "./utf8.ts";

const C1_IN_WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/**
 * `text.replace` for a global pattern without anchors or lookarounds. The native one holds all its matches at once, which
 * takes up to fifty times a text's size, so a long text is first cut between matches.
 */
export function replaceAll(text: string, pattern: RegExp, by: (...match: string[]) => string): string {
  const replace = (part: string): string => part.replace(pattern, by);
  return text.length > 1 << 20
    ? text.replace(new RegExp(`(?:${pattern.source}|[^]){1,4096}`, pattern.flags), replace)
    : replace(text);
}

/** By our own table, because some Node releases decode this charset as Latin-1. */
export function decodeWindows1252(bytes: Uint8Array): string {
  return replaceAll(decodeLatin1(bytes), /[\x80-\x9f]/g, (char) => C1_IN_WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}

/** Reads bytes as UTF-8, without a byte order mark, or as windows-1252 if they are not UTF-8. */
export function decodeText(bytes: Uint8Array): string {
  return decodeUtf8(bytes) ?? decodeWindows1252(bytes);
}

/** Views any binary input as bytes, also one from another realm. */
export function asBytes(input: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  const buffer = input as ArrayBuffer | undefined;
  return buffer?.[Symbol.toStringTag] === "ArrayBuffer" ? new Uint8Array(buffer) : undefined;
}

export function decodeHex(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length / 2);
  for (let at = 0; at < bytes.length; at++) bytes[at] = Number.parseInt(text.slice(at * 2, at * 2 + 2), 16);
  return bytes;
}

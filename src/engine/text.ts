import { decodeUtf8 } from "./utf8.ts";

export { encoder } from "./utf8.ts";

const C1_IN_WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function decodeLatin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 4096));
  }
  return text;
}

/** By our own table, because some Node releases decode this charset as Latin-1. */
export function decodeWindows1252(bytes: Uint8Array): string {
  return decodeLatin1(bytes).replace(/[\x80-\x9f]/g, (char) => C1_IN_WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}

/** Reads bytes as UTF-8, without a byte order mark, or as windows-1252 if they are not UTF-8. */
export function decodeText(bytes: Uint8Array): string {
  return decodeUtf8(bytes) ?? decodeWindows1252(bytes);
}

/** Views any binary input as bytes, also one from another realm. */
export function asBytes(input: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  return Object.prototype.toString.call(input) === "[object ArrayBuffer]"
    ? new Uint8Array(input as ArrayBuffer)
    : undefined;
}

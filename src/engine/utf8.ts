// UTF-8 and Latin-1, also where `TextEncoder` and `TextDecoder` are missing, as under jest with jsdom.

interface Encoder {
  encode(text: string): Uint8Array;
  encodeInto(text: string, into: Uint8Array): { read: number; written: number };
}

export function decodeLatin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096) {
    text += String.fromCharCode.apply(null, bytes.subarray(at, at + 4096) as ArrayLike<number> as number[]);
  }
  return text;
}

/** The bytes of a byte string, which has one character for each byte. */
export function fromLatin1(text: string): Uint8Array<ArrayBuffer> {
  return writeLatin1(text, new Uint8Array(text.length));
}

/** Writes a byte string into `bytes`, and returns them. */
export function writeLatin1<Bytes extends Uint8Array>(text: string, bytes: Bytes): Bytes {
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Percent-encodes the UTF-8 of all but the unreserved characters of RFC 3986. A lone surrogate becomes U+FFFD. */
export function escapeUtf8(text: string): string {
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\ufffd")).replace(
    /[!'()*]/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

export const nativeEncoder: Encoder | undefined =
  typeof TextEncoder === "undefined" ? undefined : /* @__PURE__ */ new TextEncoder();

const encodeUtf8 = (text: string): Uint8Array => fromLatin1(unescape(escapeUtf8(text)));

/** Without a `TextEncoder`, `encodeInto` writes all of the text, or none if it does not fit. */
export const encoder: Encoder = nativeEncoder ?? {
  encode: encodeUtf8,
  encodeInto(text, into) {
    const bytes = encodeUtf8(text);
    if (bytes.length > into.length) return { read: 0, written: 0 };
    into.set(bytes);
    return { read: text.length, written: bytes.length };
  },
};

const decoder = typeof TextDecoder === "undefined" ? undefined : /* @__PURE__ */ new TextDecoder();

/** The text without a byte order mark, or `undefined` if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  const text = decoder?.decode(bytes);
  if (text !== undefined && !text.includes("\ufffd")) return text;
  // A thrown error is slow, so it decides only when U+FFFD may have been sent as such.
  if (decoder && !bytes.includes(0xbd)) return undefined;
  try {
    if (decoder) return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return decodeURIComponent(escape(decodeLatin1(bytes))).replace(/^\ufeff/, "");
  } catch {
    return undefined;
  }
}

// UTF-8, also where `TextEncoder` and `TextDecoder` are missing, as under jest with jsdom.

interface Encoder {
  encode(text: string): Uint8Array;
  encodeInto(text: string, into: Uint8Array): { read: number; written: number };
}

/** The bytes of text in which each `%XX`, and each other character, stands for one. */
export function percentDecode(text: string): Uint8Array {
  return Uint8Array.from(text.match(/%..|./g) ?? [], (unit) =>
    unit.length > 1 ? Number.parseInt(unit.slice(1), 16) : unit.charCodeAt(0),
  );
}

export const nativeEncoder: Encoder | undefined =
  typeof TextEncoder === "undefined" ? undefined : /* @__PURE__ */ new TextEncoder();

/** A lone surrogate becomes U+FFFD. */
export function encodeUtf8(text: string): Uint8Array {
  return nativeEncoder?.encode(text) ?? percentDecode(encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\ufffd")));
}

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
    return decodeURIComponent(Array.from(bytes, percentEscape).join("")).replace(/^\ufeff/, "");
  } catch {
    return undefined;
  }
}

export function percentEscape(byte: number): string {
  return `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
}

// Chooses a page's character encoding as browsers do (HTML, "Determining the character encoding").

import { decodeText, decodeWindows1252 } from "../engine/text.ts";

export const charsetIn = (contentType: string | undefined): string | undefined =>
  contentType && /charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType)?.[1];

type Decoder = InstanceType<typeof TextDecoder>;
const decoders = new Map<string, Decoder>();

/** The name of the encoding with this label, if the runtime has it. */
export function encodingOf(label: string | undefined): string | undefined {
  if (label === undefined) return undefined;
  try {
    const decoder = decoders.get(label.toLowerCase()) ?? new TextDecoder(label);
    decoders.set(decoder.encoding, decoder);
    return decoder.encoding;
  } catch {
    return undefined;
  }
}

export function encodingByMark([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return encodingOf("utf-8");
  if (first === 0xff && second === 0xfe) return encodingOf("utf-16le");
  return first === 0xfe && second === 0xff ? encodingOf("utf-16be") : undefined;
}

/** `encoding` comes from this file. Without one, the text is UTF-8, or else windows-1252. */
export function decode(bytes: Uint8Array, encoding: string | undefined): string {
  if (encoding === "windows-1252") return decodeWindows1252(bytes);
  return decoders.get(encoding ?? "")?.decode(bytes) ?? decodeText(bytes);
}

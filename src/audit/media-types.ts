// Sorts content types into the few kinds that decide whether a browser can use a response.

const JAVASCRIPT =
  /^(?:(?:text|application)\/(?:x-)?(?:java|ecma)script|text\/(?:javascript1\.[0-5]|jscript|livescript))$/;

/** `type` is in lowercase, and has no parameters. */
export const isJavaScript = (type: string): boolean => JAVASCRIPT.test(type);

/** A kind is the bit at its place here. A type of none of them is not judged. */
const KINDS = [
  ["HTML", /^text\/html$/],
  ["CSS", /^text\/css$/],
  ["JavaScript", JAVASCRIPT],
  ["JSON", /[/+]json$/],
  ["an image", /^image\//],
  ["a font", /^font\/|^application\/(?:x-)?font/],
  ["plain text", /^text\/plain$/],
  ["application/octet-stream", /\/octet-stream$/],
] as const;

export const [HTML, CSS, SCRIPT, JSON_TEXT, IMAGE, FONT, PLAIN, BYTES, OTHER] = [1, 2, 4, 8, 16, 32, 64, 128, 256];

const known = new Map<string, number>();

export function kindOf(contentType: string | undefined): number {
  if (contentType === undefined) return OTHER;
  let kind = known.get(contentType);
  if (kind === undefined) {
    const type = contentType.split(";", 1)[0].trim().toLowerCase();
    const index = KINDS.findIndex(([, pattern]) => pattern.test(type));
    kind = index < 0 ? OTHER : 1 << index;
    if (known.size === 256) known.clear();
    known.set(contentType, kind);
  }
  return kind;
}

export const kindNames = (kinds: number): string =>
  KINDS.flatMap(([name], index) => (kinds & (1 << index) ? name : [])).join(" or ");

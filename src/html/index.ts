// From a body's bytes to its page. Importing this file loads the HTML parser.

import { charsetIn, decode, encodingByMark, encodingOf } from "./charset.ts";
import { MAX_BODY, type Markup, type Page } from "./page.ts";
import { TagReader } from "./tags.ts";

/** For a page that has no `<body>` tag to go by. */
const FIRST_TRY = 16 << 10;
const BODY = Array.from("body", (letter) => letter.charCodeAt(0));

/** A guess at how much holds the head, so that most of a page is never decoded. The parser has the last word. */
function guessHead(body: Uint8Array | string, length: number): number {
  if (typeof body === "string") return Math.min(FIRST_TRY, length);
  for (let at = body.indexOf(0x3c); at >= 0 && at < length; at = body.indexOf(0x3c, at + 1)) {
    if ((body[at + 1] | 0x20) === BODY[0] && BODY.every((letter, index) => (body[at + 1 + index] | 0x20) === letter))
      return Math.min(at + "<body>".length, length);
  }
  return Math.min(FIRST_TRY, length);
}

/** The start of a body as text. Bytes are not cut inside a character of UTF-8. */
function startOf(body: Uint8Array | string, length: number, encoding: string | undefined): string {
  if (typeof body === "string") return body.slice(body.charCodeAt(0) === 0xfeff ? 1 : 0, length);
  let end = length;
  while (end > length - 3 && (body[end] & 0xc0) === 0x80) end--;
  return decode(body.subarray(0, end), encoding);
}

/**
 * Reads the head of a page, from text or from bytes without a content coding. `isCut` says that the page had more.
 * The page keeps `body` for its `markup`.
 */
export function readPage(body: Uint8Array | string, contentType: string | undefined, isCut = false): Page {
  const isText = typeof body === "string";
  const isXml = /^\s*application\/xhtml/i.test(contentType ?? "");
  const isWhole = !isCut && body.length <= MAX_BODY;
  const length = Math.min(body.length, MAX_BODY);
  let encoding = isText ? undefined : (encodingByMark(body) ?? encodingOf(charsetIn(contentType)));
  let head: TagReader;
  for (let tried = guessHead(body, length); ; ) {
    const text = startOf(body, tried, encoding);
    // A "<" at the very end may begin a tag, and must not pass for text.
    head = new TagReader(text.replace(/<$/, ""), { stopsAtBody: true, isXml });
    // A page that could say "utf-16" in ASCII is not in it.
    const declared = isText || encoding ? undefined : encodingOf(head.charset?.replace(/^utf-16.*/i, "utf-8"));
    encoding ??= declared;
    // Bytes that were not UTF-8 became one character each, so a shorter text was right already.
    const wasRight = declared === "utf-8" && text.length < tried - 3;
    if (declared && !wasRight && startOf(body, tried, declared) !== text) continue;
    if (head.hasLeftHead || tried === length) break;
    tried = Math.min(tried * 4, length);
  }

  let markup: Markup | undefined;
  const readMarkup = (): Markup => {
    const text = startOf(body, length, encoding);
    const { tags, hasTooMany } = new TagReader(text, { stopsAtBody: false, isXml });
    return { text, tags, isWhole: isWhole && !hasTooMany };
  };
  return {
    base: head.base,
    links: head.tags.filter(({ name }) => name === "link"),
    hasWholeHead: (head.hasLeftHead || isWhole) && !head.hasTooMany,
    markup: () => (markup ??= readMarkup()),
  };
}

// The body of a HAR entry, which is text, or bytes in Base64.

import { isHtmlType, MAX_BODY } from "../../../html/page.ts";
import { fromBase64 } from "../../bytes.ts";
import type { Recorder } from "../../reader.ts";
import { addHeader, CONTENT_TYPE, type Draft } from "../../record/exchange.ts";
import { mayBePage } from "../http-head.ts";

/** The members of `response.content`. */
export interface Content {
  mimeType?: string;
  encoding?: string;
  size?: string;
  /** Absent if it was not asked for, or is longer than a record may be. */
  text?: string;
  hasText?: boolean;
}

/** Enough Base64 for one byte more than is read. */
const MAX_BASE64 = 4 * Math.ceil((MAX_BODY + 1) / 3);

function decodeBase64(text: string): Uint8Array | undefined {
  const digits = text.replace(/\s+/g, "").slice(0, MAX_BASE64).replace(/==?$/, "");
  // Runtimes differ in what they make of anything else.
  return /[^A-Za-z\d+/]/.test(digits) || digits.length % 4 === 1 ? undefined : fromBase64(digits);
}

/** Gives the entry its page, if it has one. */
export function addPage(recorder: Recorder, record: number, entry: Draft, content: Content): void {
  const { mimeType, encoding, size, text } = content;
  // An entry from the browser's cache may have no headers.
  if (isHtmlType(mimeType) && !entry.headers?.has(CONTENT_TYPE)) addHeader(entry, CONTENT_TYPE, `${mimeType}`);
  // Exporters write an empty text for a body that they do not have.
  if (!content.hasText || text === "" || !mayBePage(entry)) return;
  const isHtml = entry.headers?.has(CONTENT_TYPE);
  if (!recorder.readPage) {
    if (isHtml && size !== "0") recorder.passOverPage?.();
    return;
  }
  const body = encoding === "base64" && text ? decodeBase64(text) : text;
  if (body === undefined) {
    if (isHtml)
      recorder.notice("the body of a page is not Base64, or is longer than --max-length, and was not read", record);
    return;
  }
  // A character takes up to three bytes.
  const most = typeof body === "string" ? 3 * body.length : body.length;
  entry.page = recorder.readPage(record, entry, body, Number(size) > most);
}

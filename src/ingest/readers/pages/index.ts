// Turns the body that a reader has found into its page. The pipeline loads this only for a job that reads pages.

import { readPage } from "../../../html/index.ts";
import { isHtmlType, MAX_BODY, MAX_BODY_NAME, startsAsHtml } from "../../../html/page.ts";
import { latin1 } from "../../bytes.ts";
import type { PageReader, Recorder } from "../../reader.ts";
import { CONTENT_CODING, CONTENT_TYPE, TRANSFER_CODING } from "../../record/exchange.ts";
import { loadDecoder } from "./codings.ts";

const LONG_HEAD = `the head of a page was not read to its end: it is cut short, or is past the limit of ${MAX_BODY_NAME} or 10,000 tags`;

/** `keepsMarkup` is for a sink that may look past the head, when the reader's bytes are gone. */
export async function loadPageReader(recorder: Recorder, keepsMarkup: boolean): Promise<PageReader> {
  const decode = await loadDecoder();
  return (record, { headers }, body, isCut = false) => {
    const type = headers?.get(CONTENT_TYPE);
    const coding = headers?.get(CONTENT_CODING) ?? "";
    const decoded = typeof body === "string" ? undefined : decode(body, headers?.get(TRANSFER_CODING) ?? "", coding);
    let content = typeof body === "string" ? body : decoded?.bytes;
    if (content === undefined) {
      if (isHtmlType(type))
        recorder.notice(
          `the body of a page is damaged, or its coding cannot be undone here, so its HTML was not read`,
          record,
        );
      return undefined;
    }
    if (
      type === undefined &&
      !startsAsHtml(typeof content === "string" ? content.slice(0, 4096) : latin1(content, 0, 4096))
    )
      return undefined;
    if (keepsMarkup && content === body && typeof body !== "string")
      content = new Uint8Array(body.subarray(0, MAX_BODY + 1));
    const page = readPage(content, type, isCut || decoded?.isCut);
    if (!page.hasWholeHead) recorder.notice(LONG_HEAD, record);
    return keepsMarkup ? page : { ...page, markup: undefined };
  };
}

// The HTML of a live response, as it was sent, within limits of size and time.

import { MAX_BODY } from "../../html/page.ts";
import { ByteBuffer } from "../../ingest/byte-buffer.ts";
import { FetchError } from "./failures.ts";
import type { Head, Reply } from "./reply.ts";
import { inTime, type Patience } from "./timeout.ts";

/** How much of a page's HTML is wanted. Only an audit looks past the head. */
export type HtmlPart = "none" | "head" | "whole";

export interface HtmlBody {
  /** With its content coding. */
  readonly bytes: Uint8Array;
  readonly isWhole: boolean;
  /** Why it has less than was wanted. */
  readonly failure?: string;
}

/** Each look reads the body from its start. After so many, one is made only when the body has doubled. */
const EAGER_LOOKS = 16;

/** Makes a function that tells if a growing body has come to the end of its HTML head. */
async function watchHead(head: Head): Promise<(bytes: Uint8Array) => boolean> {
  const { readPage } = await import("../../html/index.ts");
  const decode = await (await import("../../ingest/readers/pages/codings.ts")).loadDecoder();
  let [looks, lastLength] = [0, 0];
  return (bytes) => {
    if (++looks > EAGER_LOOKS && bytes.length < 2 * lastLength) return false;
    lastLength = bytes.length;
    const decoded = decode(bytes, "", head.get("content-encoding") ?? "")?.bytes;
    if (!decoded) return false;
    return decoded.length > MAX_BODY || readPage(decoded, head.get("content-type"), true).hasWholeHead;
  };
}

/** All of it must come within the timeout, so that a body that trickles in ends too. */
export async function readHtml({ head, body }: Reply, part: HtmlPart, patience: Patience): Promise<HtmlBody> {
  const hasHead = part === "head" ? await watchHead(head) : undefined;
  const html = new ByteBuffer();
  async function collect(): Promise<boolean> {
    for (let chunk = await body.next(); chunk; chunk = await body.next()) {
      html.append(chunk);
      if (html.bytes.length > MAX_BODY || hasHead?.(html.bytes)) return false;
    }
    return true;
  }
  try {
    const isWhole = await inTime(collect(), patience);
    return { bytes: html.bytes, isWhole };
  } catch (error) {
    if (!(error instanceof FetchError)) throw error;
    return { bytes: html.bytes, isWhole: false, failure: `the rest of the HTML cannot be read: ${error.message}` };
  }
}

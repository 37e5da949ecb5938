// Reads the start of a body that a caller of `audit` hands over.

import { asBytes, decodeLatin1 } from "../engine/text.ts";
import { isHtmlType, MAX_BODY, type Page, startsAsHtml } from "../html/page.ts";
import { call, pick } from "../link/response-headers.ts";

interface Body {
  readonly content: Uint8Array | string;
  readonly isCut: boolean;
}

async function readStream(stream: ReadableStream<Uint8Array>): Promise<Body> {
  const reader = stream.getReader();
  const chunks: Uint8Array[] = [];
  let length = 0;
  let isCut = true;
  try {
    while (isCut && length <= MAX_BODY) {
      const { done, value } = await reader.read();
      isCut = !done;
      if (value) length += chunks[chunks.push(value) - 1].length;
    }
  } catch {
    // What came before the connection broke is still the start of the page.
  }
  // The copy of a stream is not done cancelling until the original is read, which is the caller's affair.
  if (isCut) reader.cancel().catch(() => {});
  const content = new Uint8Array(length);
  let at = 0;
  for (const chunk of chunks) {
    content.set(chunk, at);
    at += chunk.length;
  }
  return { content, isCut };
}

async function readBody(response: object): Promise<Body | undefined> {
  if (pick(response, "bodyUsed") === true || pick(response, "body", "locked") === true) return undefined;
  // The caller may still want to read its `Response`.
  const body = pick(call(response, "clone") ?? response, "body");
  if (typeof body === "string") return { content: body, isCut: false };
  if (typeof pick(body, "getReader") === "function") return readStream(body as ReadableStream<Uint8Array>);
  const bytes = asBytes(body);
  return bytes && { content: bytes, isCut: false };
}

/** The page of a response, if it has the body of one. `coding` is its Content-Encoding, which fetch has undone already. */
export async function pageOf(
  response: object,
  type: string | undefined,
  coding: string | undefined,
): Promise<Page | undefined> {
  if (type !== undefined && !isHtmlType(type)) return undefined;
  let body = await readBody(response);
  if (body && typeof body.content !== "string" && body.content[0] === 0x1f && body.content[1] === 0x8b) {
    const stream = new Blob([body.content.slice()]).stream();
    body = await readStream(stream.pipeThrough(new DecompressionStream("gzip")));
  }
  if (!body?.content.length) return undefined;
  const { content, isCut } = body;
  const start = typeof content === "string" ? content.slice(0, 4096) : decodeLatin1(content.subarray(0, 4096));
  // Bytes that are still in another coding would pass for a page without links.
  if (type === undefined ? !startsAsHtml(start) : coding && !/^\W{0,256}</.test(start)) return undefined;
  return (await import("../html/index.ts")).readPage(content, type, isCut);
}

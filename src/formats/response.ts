// All the links of a response: those of its header, and then those of its body.

import { asBytes } from "../engine/text.ts";
import { baseOf } from "../link/link.ts";
import type { Links } from "../link/links.ts";
import { fromResponse, type ResponseOptions } from "../link/response.ts";
import { call, fieldLines, pick } from "../link/response-headers.ts";
import type { ParseOptions } from "../link/settings.ts";
import { parseCore } from "./core.ts";
import { linksWithCuries } from "./curies.ts";
import { decodeDocument, settleDocument } from "./document.ts";
import { fromJson } from "./hal.ts";
import type { JsonInput } from "./json.ts";
import { parseLinkTemplate } from "./link-template.ts";
import { parseLinkset } from "./linkset.ts";

/** The base and the context that `fromResponse` gives this response's links, even if it has none. */
function placeOf(response: object, options: ResponseOptions | undefined): ParseOptions {
  const headers = { link: "<>; rel=self", "content-location": fieldLines(response, "content-location") };
  const probe = new Proxy({}, { get: (_, key) => (key === "headers" ? headers : Reflect.get(response, key)) });
  const [link] = fromResponse(probe, { ...options, maxLength: undefined });
  return { ...options, base: baseOf(link), context: link.context };
}

function combine(...parts: Links[]): Links {
  return linksWithCuries(
    parts.flatMap((links) => links.all),
    parts.flatMap((links) => links.problems),
  );
}

/** The links of `Link`, and then those of `Link-Template`. */
export function headerLinks(response: object, options?: ResponseOptions): Links {
  const links = fromResponse(response, options);
  const templates = fieldLines(response, "link-template");
  return templates.length > 0 ? combine(links, parseLinkTemplate(templates, placeOf(response, options))) : links;
}

/** CoRE and TimeMaps share a media type. Only CoRE leaves out `rel`. */
function parseLinkFormat(text: string, options: ParseOptions): Links {
  const isCore = parseLinkset(text, { ...options, strict: false, defaultRel: "" }).has((link) => link.rel === "");
  return isCore ? parseCore(text, { ...options, context: undefined }) : parseLinkset(text, options);
}

function readerFor(mediaType: string): ((text: string, options: ParseOptions) => Links) | undefined {
  if (mediaType === "application/linkset") return parseLinkset;
  if (mediaType === "application/link-format") return parseLinkFormat;
  return /[/+]json$/.test(mediaType) ? fromJson : undefined;
}

/** Each response is cloned once: node-fetch's second clone is empty. */
const copies = /* @__PURE__ */ new WeakMap<Response, Promise<ArrayBuffer>>();

function copyBody(response: Response): Promise<ArrayBuffer> {
  let copy = copies.get(response);
  if (!copy) {
    const { body } = response;
    copy = response.clone().arrayBuffer();
    copies.set(response, copy);
    // node-fetch gives the original a new stream, and stalls the copy once that one's buffer is full.
    // Asking it for this much while it is still empty takes nothing, and widens the buffer.
    if (response.body !== body) call(response.body, "read", 2 ** 30);
  }
  return copy;
}

/** A copy of a fetch response's body, or what another client has read already. */
async function bodyOf(response: object): Promise<unknown> {
  if (typeof pick(response, "clone") === "function") {
    if (pick(response, "bodyUsed")) throw new TypeError("the response's body has been read; pass it to readLinks");
    return copyBody(response as Response);
  }
  const body = pick(response, "data") ?? pick(response, "body") ?? pick(response, "response");
  if (typeof pick(body ?? response, "pipe") === "function") {
    throw new TypeError("the response's body is a stream; read it, and pass it to readLinks");
  }
  return body;
}

export async function bodyLinks(response: object, given: unknown, options?: ResponseOptions): Promise<Links> {
  const [contentType = ""] = fieldLines(response, "content-type");
  const read = readerFor(contentType.split(";")[0].trim().toLowerCase());
  const body = given ?? (read && (await bodyOf(response)));
  const place = placeOf(response, options);
  if (typeof body !== "string" && !asBytes(body)) return fromJson(body as JsonInput, place);
  const text = decodeDocument(body, settleDocument(place).maxLength);
  // A body that the caller hands over is worth a look, whatever its media type claims.
  const reader = read ?? (/^\s*[{[]/.test(text) ? fromJson : undefined);
  return reader && text.trim() ? reader(text, place) : combine();
}

/**
 * The links of a response's `Link` and `Link-Template` fields, and then those of its body.
 * Without `body`, it reads a copy of a JSON, linkset or link-format body, and the response stays unread.
 */
export async function readLinks(response: object, body?: JsonInput, options?: ResponseOptions): Promise<Links> {
  return combine(headerLinks(response, options), await bodyLinks(response, body, options));
}

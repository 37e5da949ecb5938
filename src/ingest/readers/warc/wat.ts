// The JSON in a WAT file's metadata records, which describes one record of a crawl.

import { latin1 } from "../../bytes.ts";
import type { Needs } from "../../reader.ts";
import { parseTime } from "../../time.ts";
import { addFieldLines, type HttpResponse, toStatus } from "../http-head.ts";
import { JsonWalker, SKIPPED, TOP } from "../json-walker.ts";

/** It has a method if it describes a request, and a status if it describes a response. */
export interface Described extends HttpResponse {
  /** Why the JSON could not all be read. */
  error?: string | undefined;
}

const [DOCUMENT, ENVELOPE, PAYLOAD, RESPONSE, HEADERS, LINK_LIST, REQUEST, MESSAGE, WARC_HEADER] = [
  2, 3, 4, 5, 6, 7, 8, 9, 10,
];

const INNER: Readonly<Record<number, ReadonlyMap<string, number>>> = {
  [TOP]: new Map([["", DOCUMENT]]),
  [DOCUMENT]: new Map([["envelope", ENVELOPE]]),
  [ENVELOPE]: new Map([
    ["payload-metadata", PAYLOAD],
    ["warc-header-metadata", WARC_HEADER],
  ]),
  [PAYLOAD]: new Map([
    ["http-response-metadata", RESPONSE],
    ["http-request-metadata", REQUEST],
  ]),
  [RESPONSE]: new Map([
    ["headers", HEADERS],
    ["response-message", MESSAGE],
  ]),
  [REQUEST]: new Map([["request-message", MESSAGE]]),
  [HEADERS]: new Map([["link", LINK_LIST]]),
};

/** The `Link` of a page's HTML is a list of objects, which this does not match. */
const WORTH_READING = /"link"\s*:\s*(?:\[\s*)?"|"method"\s*:\s*"(?!GET")/i;

/** A repeated field is a list, or in older files a repeated key. */
export function readWat(block: Uint8Array, needs: Needs): Described {
  const found: Described = { values: [] };
  if (!needs.everyResponse && !WORTH_READING.test(latin1(block))) return found;
  const walker = new JsonWalker(
    {
      enter: (scope, key) => INNER[scope]?.get(key.toLowerCase()) ?? SKIPPED,
      leave() {},
      wants: (scope, key) =>
        scope === LINK_LIST ||
        (scope === HEADERS && /^(?:link|content-location)$/i.test(key)) ||
        (scope === WARC_HEADER && needs.time && /^warc-date$/i.test(key)) ||
        (scope === MESSAGE && /^(?:status|method)$/i.test(key)),
      value(_, key, text = "") {
        const name = key.toLowerCase();
        if (name === "status") found.status = toStatus(text);
        // The date of the metadata record itself is when the WAT was made.
        else if (name === "warc-date") found.time = parseTime(text);
        else if (name === "method") found.method = text;
        else if (name === "content-location") found.contentLocation ??= text;
        else if (text !== "null") addFieldLines(found.values, text);
      },
    },
    block.length,
  );
  walker.scan(block, 0);
  found.error = walker.error ?? (walker.isOpen ? "is cut short" : undefined);
  return found;
}

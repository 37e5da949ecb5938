// The JSON in a WAT file's metadata records, which describes one record of a crawl.

import { addFieldLines, noFields, type ResponseFields, toStatus } from "../http-head.ts";
import { JsonWalker, SKIPPED, TOP } from "../json-walker.ts";

export interface Described extends ResponseFields {
  /** Set if it describes a request. */
  method?: string | undefined;
  /** Why the JSON could not all be read. */
  error?: string | undefined;
}

const [DOCUMENT, ENVELOPE, PAYLOAD, RESPONSE, HEADERS, LINK_LIST, REQUEST, MESSAGE] = [2, 3, 4, 5, 6, 7, 8, 9];

const INNER: Readonly<Record<number, ReadonlyMap<string, number>>> = {
  [TOP]: new Map([["", DOCUMENT]]),
  [DOCUMENT]: new Map([["envelope", ENVELOPE]]),
  [ENVELOPE]: new Map([["payload-metadata", PAYLOAD]]),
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
export function readWat(block: Buffer): Described {
  const found: Described = noFields();
  if (!WORTH_READING.test(block.toString("latin1"))) return found;
  const scanner = new JsonWalker(
    {
      enter: (scope, key) => INNER[scope]?.get(key.toLowerCase()) ?? SKIPPED,
      leave() {},
      wants: (scope, key) =>
        scope === LINK_LIST ||
        (scope === HEADERS && /^(?:link|content-location)$/i.test(key)) ||
        (scope === MESSAGE && /^(?:status|method)$/i.test(key)),
      value(_, key, text = "") {
        const name = key.toLowerCase();
        if (name === "status") found.status = toStatus(text);
        else if (name === "method") found.method = text;
        else if (name === "content-location") found.contentLocation ??= text;
        else if (text !== "null") addFieldLines(found.values, text);
      },
    },
    block.length,
  );
  scanner.scan(block, 0);
  found.error = scanner.error ?? (scanner.isOpen ? "is cut short" : undefined);
  return found;
}

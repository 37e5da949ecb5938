// The JSON in a WAT file's metadata records, which describes one record of a crawl.

import type { Tag } from "../../../html/page.ts";
import type { Param } from "../../../link/link.ts";
import { latin1 } from "../../bytes.ts";
import { JsonWalker, SKIPPED, TOP } from "../../framing/json-walker.ts";
import type { Recorder } from "../../reader.ts";
import { addHeader } from "../../record/exchange.ts";
import { headersOf, type Side } from "../../record/needs.ts";
import { parseTime } from "../../time.ts";
import { addFieldLines, type Message, toStatus, wantedHeader } from "../http-head.ts";

/** It has a method if it describes a request, and a status if it describes a response. */
export interface Described extends Message {
  /** Why the JSON could not all be read. */
  error?: string | undefined;
}

const [DOCUMENT, ENVELOPE, PAYLOAD, RESPONSE, HEADERS, VALUE_LIST, REQUEST, MESSAGE, WARC_HEADER] = [
  2, 3, 4, 5, 6, 7, 8, 9, 10,
];
const [HTML, HTML_HEAD, ELEMENTS, ELEMENT] = [11, 12, 13, 14];
/** These bound the memory that a hostile record takes. */
const [MAX_ELEMENTS, MAX_ATTRIBUTES] = [10_000, 64];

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
    ["html-metadata", HTML],
  ]),
  [HTML]: new Map([["head", HTML_HEAD]]),
  [HTML_HEAD]: new Map([["link", ELEMENTS]]),
  [ELEMENTS]: new Map([["", ELEMENT]]),
  [REQUEST]: new Map([
    ["headers", HEADERS],
    ["request-message", MESSAGE],
  ]),
};

/** The `Link` of a page's HTML is a list of objects, which this does not match. */
const WORTH_READING = /"link"\s*:\s*(?:\[\s*)?"|"method"\s*:\s*"(?!GET")/i;

/** A repeated field is a list, or in older files a repeated key. */
export function readWat(block: Uint8Array, recorder: Recorder): Described {
  const { needs } = recorder;
  const found: Described = { values: [] };
  const needsAll = needs.everyResponse || needs.pages || needs.method || headersOf(needs, "request").length > 0;
  if (!needsAll && !WORTH_READING.test(latin1(block))) return found;
  let side: Side = "response";
  /** The header whose values a list holds. */
  let listed = "";
  let page: { base: string | undefined; links: Tag[]; hasWholeHead: boolean; isListed: true } | undefined;
  let attributes: Param[] = [];
  const isLink = (name: string): boolean => side === "response" && /^link$/i.test(name);
  const isWanted = (name: string): boolean => isLink(name) || wantedHeader(needs, side, name) !== undefined;
  const walker = new JsonWalker(
    {
      enter(outer, key) {
        const scope =
          outer === HEADERS && isWanted(key) ? VALUE_LIST : (INNER[outer]?.get(key.toLowerCase()) ?? SKIPPED);
        if (scope === REQUEST || scope === RESPONSE) side = scope === REQUEST ? "request" : "response";
        if (scope === VALUE_LIST) listed = key;
        if (scope === HTML && !recorder.readPage) {
          if (needs.pages) recorder.passOverPage?.();
          return SKIPPED;
        }
        if (scope === HTML) page = { base: undefined, links: [], hasWholeHead: true, isListed: true };
        if (scope === ELEMENT && page) {
          attributes = [];
          if (page.links.length < MAX_ELEMENTS) page.links.push({ name: "link", attributes });
          else page.hasWholeHead = false;
        }
        return scope;
      },
      leave() {},
      wants: (scope, key) =>
        scope === VALUE_LIST ||
        (scope === ELEMENT && key !== "path" && attributes.length < MAX_ATTRIBUTES) ||
        (scope === HTML_HEAD && key === "Base") ||
        (scope === RESPONSE && key === "Headers-Length") ||
        (scope === HEADERS && isWanted(key)) ||
        (scope === WARC_HEADER && needs.time && /^warc-date$/i.test(key)) ||
        (scope === MESSAGE && /^(?:status|method)$/i.test(key)),
      value(scope, key, text = "") {
        const name = scope === VALUE_LIST ? listed : key;
        // The date of the metadata record itself is when the WAT was made.
        if (scope === WARC_HEADER) found.time = parseTime(text);
        else if (scope === ELEMENT) attributes.push([key === "url" ? "href" : key.toLowerCase(), text]);
        else if (scope === HTML_HEAD && page) page.base = text;
        else if (scope === RESPONSE) found.headSize = Number(text) || undefined;
        else if (scope === MESSAGE && /^status$/i.test(key)) found.status = toStatus(text);
        else if (scope === MESSAGE) found.method = text;
        else if (text !== "null") {
          const header = wantedHeader(needs, side, name);
          if (header) addHeader(found, header, text);
          if (isLink(name)) addFieldLines(found.values, text);
        }
      },
    },
    block.length,
  );
  walker.scan(block, 0);
  found.page = page;
  found.error = walker.error ?? (walker.isOpen ? "is cut short" : undefined);
  return found;
}

// HTTP Archive (HAR 1.2) exports, streamed. A record is one of `log.entries`.

import { decodeBytes, fromLatin1, linesOf } from "../../bytes.ts";
import { type JsonVisitor, JsonWalker, SKIPPED, TOP } from "../../framing/json-walker.ts";
import { deliver, type Format, tooLong } from "../../reader.ts";
import { addHeader } from "../../record/exchange.ts";
import { headersOf, type Side } from "../../record/needs.ts";
import { parseTime } from "../../time.ts";
import { addFieldLines, HEAD_FRAME, type Message, mayBePage, toStatus, wantedHeader } from "../http-head.ts";
import { type Landmark, WindowReader } from "../window.ts";
import { addPage, type Content } from "./content.ts";

const [DOCUMENT, LOG, ENTRIES, ENTRY, REQUEST, RESPONSE, HEADER_LIST, HEADER, HEADER_MAP, VALUE_LIST, CONTENT] = [
  2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12,
];

/** Inside a JSON string the quotes would be escaped, so a body cannot hold this. */
const ENTRY_PART: Landmark = { needle: fromLatin1('"re'), pattern: /^"re(?:quest|sponse)"\s*:\s*\{/, span: 64 };

/** Some tools write each byte as a character. Text with a character above U+00FF was decoded already. */
const decodeValue = (text: string): string => (/[^\0-\xff]/.test(text) ? text : decodeBytes(text));

/** Besides a whole export, this takes its `log` or its `entries` alone, and headers as an object. */
function innerScope(scope: number, key: string, isArray: boolean): number {
  switch (scope) {
    case TOP:
      return isArray ? ENTRIES : DOCUMENT;
    case DOCUMENT:
    case LOG:
      return key === "entries" && isArray ? ENTRIES : key === "log" && !isArray && scope === DOCUMENT ? LOG : SKIPPED;
    case ENTRIES:
      return isArray ? SKIPPED : ENTRY;
    case ENTRY:
      return isArray ? SKIPPED : key === "request" ? REQUEST : key === "response" ? RESPONSE : SKIPPED;
    case REQUEST:
    case RESPONSE:
      return key !== "headers" ? SKIPPED : isArray ? HEADER_LIST : HEADER_MAP;
    case HEADER_LIST:
      return isArray ? SKIPPED : HEADER;
    case HEADER:
      return isArray && key === "value" ? VALUE_LIST : SKIPPED;
    case HEADER_MAP:
      return isArray ? VALUE_LIST : SKIPPED;
    default:
      return SKIPPED;
  }
}

interface Entry extends Message {
  /** The scopes of its parts so far, as bits. */
  parts: number;
  /** Of its Link values together. */
  length: number;
  hasLongUrl?: boolean;
  hasLongField?: boolean;
  content?: Content;
}

class HarReader extends WindowReader implements JsonVisitor {
  /** Unset while looking for an entry after damage. */
  #walker: JsonWalker | undefined = new JsonWalker(this, this.options.maxLength);
  /** The JSON that leads into an entry of this file. */
  #opening = '{"log":{"entries":[{';
  #hasEntries = false;
  #entry: Entry | undefined;
  /** The parts that the entry had when it was damaged. */
  #damagedParts: number | undefined;
  readonly #readsRequest = headersOf(this.recorder.needs, "request").length > 0;
  /** Whose headers these are. */
  #side: Side = "response";
  #name: string | undefined;
  #value = "";
  #isValueLong = false;

  protected step(): boolean {
    if (!this.#walker && !this.seek(ENTRY_PART)) return false;
    const walker = this.#walker ?? this.#resume();
    this.at = walker.scan(this.bytes, this.at);
    if (walker.error === undefined) return false;
    this.#abandon(`the JSON ${walker.error} at byte ${this.offset + this.at}; skipped to the next request or response`);
    return true;
  }

  protected currentRecord(): number {
    return this.records + (this.#entry ? 0 : 1);
  }

  protected finish(): void {
    if (this.stop === "gap") this.#abandon(undefined);
    else if (this.#walker?.isOpen) this.#abandon("the HAR file is cut short");
    else if (this.#walker && !this.#hasEntries && this.offset + this.at > 0) {
      this.recorder.damage(0, 'this JSON has no "log.entries", so it is not a HAR file; name its format with --format');
    }
  }

  #abandon(cause: string | undefined): void {
    const entry = this.#entry;
    if (this.#walker) this.#damagedParts = entry?.parts;
    this.#walker = undefined;
    this.#endEntry(false);
    if (cause) this.recorder.damage(entry ? this.records : 0, cause);
  }

  #resume(): JsonWalker {
    const part = this.bytes[this.at + 3] === 0x71 ? REQUEST : RESPONSE;
    // A part that the damaged entry still lacked is likely its own.
    if (this.#damagedParts !== undefined && !(this.#damagedParts & (1 << part))) this.records--;
    this.#walker = new JsonWalker(this, this.options.maxLength);
    this.#walker.scan(fromLatin1(this.#opening), 0);
    return this.#walker;
  }

  enter(outer: number, key: string, isArray: boolean): number {
    if (outer === RESPONSE && key === "content" && !isArray && this.#entry && this.recorder.needs.pages) {
      this.#entry.content = {};
      return CONTENT;
    }
    const scope = outer === REQUEST && !this.#readsRequest ? SKIPPED : innerScope(outer, key, isArray);
    if (scope === REQUEST || scope === RESPONSE) this.#side = scope === REQUEST ? "request" : "response";
    if (scope === HEADER || (scope === VALUE_LIST && outer === HEADER_MAP)) {
      this.#name = scope === HEADER ? undefined : key;
      this.#value = "";
      this.#isValueLong = false;
    } else if (scope === ENTRY) {
      this.records++;
      this.#entry = { values: [], parts: 0, length: 0 };
    } else if (scope === ENTRIES) {
      this.#hasEntries = true;
      this.#opening = outer === TOP ? "[{" : outer === DOCUMENT ? '{"entries":[{' : '{"log":{"entries":[{';
    } else if (this.#entry) this.#entry.parts |= 1 << scope;
    return scope;
  }

  leave(scope: number): void {
    if (scope === ENTRY) this.#endEntry(true);
    else if (scope === HEADER || scope === VALUE_LIST) this.#endHeader();
  }

  wants(scope: number, key: string): boolean {
    if (scope === HEADER)
      return key === "name" || (key === "value" && (this.#name === undefined || this.#isWanted(this.#name)));
    if (scope === CONTENT) return this.#wantsOfContent(key);
    if (scope === REQUEST) return key === "url" || key === "method";
    if (scope === RESPONSE) return key === "status";
    if (scope === ENTRY) return key === "startedDateTime" && this.recorder.needs.time;
    if (scope === VALUE_LIST) return this.#name === undefined || this.#isWanted(this.#name);
    return scope === HEADER_MAP && this.#isWanted(key);
  }

  #wantsOfContent(key: string): boolean {
    const entry = this.#entry;
    if (key !== "text") return key === "mimeType" || key === "encoding" || key === "size";
    if (!entry?.content || !mayBePage(entry)) return false;
    entry.content.hasText = true;
    return this.recorder.readPage !== undefined;
  }

  #isWanted(name: string): boolean {
    if (this.#side === "response" && this.recorder.needs.headSize) return true;
    return this.#isLink(name) || wantedHeader(this.recorder.needs, this.#side, name) !== undefined;
  }

  #isLink(name: string): boolean {
    return this.#side === "response" && /^link$/i.test(name);
  }

  value(scope: number, key: string, text: string | undefined): void {
    const entry = this.#entry;
    if (!entry || text === "null") return;
    if (scope === RESPONSE) entry.status = toStatus(text);
    else if (scope === CONTENT) Object.assign(entry.content ?? {}, { [key]: text });
    else if (scope === ENTRY) entry.time = parseTime(text);
    else if (scope === REQUEST) {
      entry[key === "url" ? "url" : "method"] = text || undefined;
      entry.hasLongUrl ||= text === undefined;
    } else if (scope === HEADER && key === "name") this.#name = text?.trim() ?? "";
    else {
      if (scope === HEADER_MAP) this.#name = key;
      if (text === undefined || this.#value.length > this.options.maxLength) this.#isValueLong = true;
      else this.#value += this.#value ? `\n${text}` : text;
    }
    // Taken as soon as it is whole, so that a cut right after it loses nothing.
    if (scope === HEADER || scope === HEADER_MAP) this.#endHeader();
  }

  #endHeader(): void {
    const entry = this.#entry;
    if (!entry || this.#name === undefined || !(this.#value || this.#isValueLong)) return;
    // HTTP/2's pseudo-headers stand for the status line.
    if (this.#side === "response" && this.#name[0] !== ":" && this.recorder.needs.headSize)
      entry.headSize = (entry.headSize ?? HEAD_FRAME) + `${this.#name}: \r\n`.length + this.#value.length;
    const header = wantedHeader(this.recorder.needs, this.#side, this.#name);
    if (header) {
      if (this.#isValueLong) this.recorder.damage(this.records, tooLong("a header", this.options.maxLength));
      else for (const line of linesOf(decodeValue(this.#value))) addHeader(entry, header, line.trim());
    }
    if (this.#isLink(this.#name)) {
      const length = entry.length + this.#value.length;
      const fits = !this.#isValueLong && length <= this.options.maxLength;
      if (fits) addFieldLines(entry.values, decodeValue(this.#value));
      else this.recorder.damage(this.records, tooLong("a Link field", this.options.maxLength));
      if (fits) entry.length = length;
      entry.hasLongField ||= !fits;
    }
    this.#value = "";
    this.#isValueLong = false;
  }

  #endEntry(isWhole: boolean): void {
    const entry = this.#entry;
    this.#entry = undefined;
    this.#value = "";
    this.#isValueLong = false;
    if (!entry) return;
    // A request that failed has the status 0, and no response.
    const lacksField = isWhole && !entry.hasLongField && entry.status !== undefined;
    if (entry.content) addPage(this.recorder, this.records, entry, entry.content);
    if (entry.values.length === 0 && !entry.page && !(lacksField && this.recorder.needs.everyResponse)) return;
    deliver(this.recorder, "message", this.records, entry.values, entry);
    if (entry.hasLongUrl) this.recorder.damage(this.records, tooLong("the request's URL", this.options.maxLength));
  }
}

const BID_STEP = 1024;

/** A JSON log may have a `log` object too, so it takes a member that only HAR has. */
function bid(head: Uint8Array): number {
  let verdict: boolean | undefined;
  let inLog = false;
  const walker = new JsonWalker(
    {
      enter(outer, key, isArray) {
        const scope = outer === REQUEST ? SKIPPED : innerScope(outer, key, isArray);
        if (scope === HEADER_LIST || (outer === LOG && /^(?:entries|pages|creator)$/.test(key))) verdict ??= true;
        inLog ||= scope === LOG;
        return scope;
      },
      leave(scope) {
        if (scope === DOCUMENT || scope === LOG || scope === ENTRIES) verdict ??= false;
      },
      wants: () => false,
      value() {},
    },
    0,
  );
  // The first line of a log settles it.
  for (let at = 0; at < head.length && verdict === undefined; at += BID_STEP)
    walker.scan(head.subarray(at, at + BID_STEP), 0);
  return (verdict ?? (inLog && walker.error === undefined)) ? 90 : 0;
}

export const har: Format = {
  name: "har",
  hasBodies: true,
  bid,
  open: (recorder, options) => new HarReader(recorder, options),
};

// Gives each response in a WARC the method of its request, which crawlers write just before it or just after.

import { type ReaderOptions, type RecordSink, responseRecord } from "../../reader.ts";
import { deliver, fieldNamed, type ResponseFields } from "../http-head.ts";

interface Request {
  /** The WARC header. */
  header: string;
  method: string;
}

const targetUris = fieldNamed("warc-target-uri");
const recordIds = fieldNamed("warc-record-id");
const concurrentIds = fieldNamed("warc-concurrent-to");

/** WARC 1.0 shows the URI in angle brackets, and Wget writes it so. */
function targetOf(header: string): string | undefined {
  const uri: string | undefined = targetUris(header)[0]?.replace(/\r?\n[ \t]+/g, "");
  return uri?.[0] === "<" && uri.endsWith(">") ? uri.slice(1, -1) : uri;
}

const names = (one: string, other: string): boolean => concurrentIds(one).includes(recordIds(other)[0]);

function methodOf(header: string, url: string | undefined, near: (Request | undefined)[]): string | undefined {
  if (near.every((request) => request === undefined || request.method === "GET")) return undefined;
  const requests = near.filter((request) => request !== undefined);
  const own =
    requests.find((request) => names(request.header, header) || names(header, request.header)) ??
    requests.find((request) => concurrentIds(request.header).length === 0 && targetOf(request.header) === url);
  return own?.method;
}

export class Exchanges {
  readonly #sink: RecordSink;
  readonly #options: ReaderOptions;
  /** The request that no response has followed yet. */
  #latest: Request | undefined;
  #before: Request | undefined;
  /** The heads with links of one record, which wait for the record after it. */
  #waiting: ResponseFields[] = [];
  #waitingLength = 0;
  #number = 0;
  #header = "";

  constructor(sink: RecordSink, options: ReaderOptions) {
    this.#sink = sink;
    this.#options = options;
  }

  request(header: string, method: string): void {
    const request = { header, method };
    this.flush(request);
    this.#latest = request;
  }

  /** Called for each head of a response record, also one without links. */
  response(number: number, header: string, fields: ResponseFields | undefined): void {
    if (number !== this.#number) {
      this.flush();
      this.#number = number;
      this.#before = this.#latest;
      this.#latest = undefined;
    }
    if (!fields?.values.length) return;
    this.#header = header;
    this.#waiting.push(fields);
    for (const value of fields.values) this.#waitingLength += value.length + 256;
    // There is no end to the number of interim responses.
    if (this.#waitingLength > this.#options.maxLength) this.flush();
  }

  /** Hands over what waits. */
  flush(after?: Request): void {
    if (this.#waiting.length === 0) return;
    const url = targetOf(this.#header);
    const method = methodOf(this.#header, url, [this.#before, after]);
    for (const { values, status, contentLocation } of this.#waiting) {
      deliver(
        this.#sink,
        responseRecord(this.#number, values, { url, method, status, contentLocation }, this.#options),
      );
    }
    this.#waiting = [];
    this.#waitingLength = 0;
  }
}

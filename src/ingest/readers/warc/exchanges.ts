// Gives each response in a WARC the method of its request, which crawlers write just before it or just after.

import type { ReaderOptions, RecordSink } from "../../reader.ts";
import { deliverResponse, fieldNamed, type HttpResponse } from "../http-head.ts";
import { type Framing, WARC } from "./framing.ts";

interface Request {
  /** The WARC header. */
  header: string;
  method: string;
}

const recordIds = fieldNamed("warc-record-id");
const concurrentIds = fieldNamed("warc-concurrent-to");

const refersTo = (one: string, other: string): boolean => concurrentIds(one).includes(recordIds(other)[0]);

function methodOf(header: string, url: string | undefined, near: (Request | undefined)[]): string | undefined {
  if (near.every((request) => request === undefined || request.method === "GET")) return undefined;
  const requests = near.filter((request) => request !== undefined);
  const own =
    requests.find((request) => refersTo(request.header, header) || refersTo(header, request.header)) ??
    requests.find((request) => concurrentIds(request.header).length === 0 && WARC.urlOf(request.header) === url);
  return own?.method;
}

export class Exchanges {
  readonly #sink: RecordSink;
  readonly #options: ReaderOptions;
  readonly #framing: Framing;
  /** The request that no response has followed yet. */
  #latest: Request | undefined;
  #before: Request | undefined;
  /** The heads of one record, which wait for the record after it. */
  #waiting: HttpResponse[] = [];
  #waitingLength = 0;
  #number = 0;
  #header = "";

  constructor(sink: RecordSink, options: ReaderOptions, framing: Framing) {
    this.#sink = sink;
    this.#options = options;
    this.#framing = framing;
  }

  request(header: string, method: string): void {
    const request = { header, method };
    this.flush(request);
    this.#latest = request;
  }

  /** Called for each head of a response record. There is no `response` for a head that is not wanted. */
  response(number: number, header: string, response: HttpResponse | undefined): void {
    if (number !== this.#number) {
      this.flush();
      this.#number = number;
      this.#before = this.#latest;
      this.#latest = undefined;
    }
    if (!response) return;
    this.#header = header;
    this.#waiting.push(response);
    for (const value of response.values) this.#waitingLength += value.length + 256;
    // A record may hold any number of interim responses.
    if (this.#waitingLength > this.#options.maxLength) this.flush();
  }

  /** Hands over what waits. */
  flush(after?: Request): void {
    if (this.#waiting.length === 0) return;
    const url = this.#framing.urlOf(this.#header);
    const method = methodOf(this.#header, url, [this.#before, after]);
    for (const response of this.#waiting) {
      response.url = url;
      response.method = method;
      if (this.#sink.needs.time) response.time ??= this.#framing.timeOf(this.#header);
      deliverResponse(this.#sink, this.#options, this.#number, response);
    }
    this.#waiting = [];
    this.#waitingLength = 0;
  }
}

// Gives each response in a WARC the method and the headers of its request, which crawlers write just before it or just after.

import { deliver, type ReaderOptions, type Recorder } from "../../reader.ts";
import { addHeader, type Draft } from "../../record/exchange.ts";
import { headerReader, type Message } from "../http-head.ts";
import { type RecordSyntax, WARC } from "./syntax.ts";

interface Request {
  /** The WARC header. */
  header: string;
  method: string;
  headers: Draft["headers"];
}

const recordIds = headerReader("warc-record-id");
const concurrentIds = headerReader("warc-concurrent-to");

const refersTo = (one: string, other: string): boolean => concurrentIds(one).includes(recordIds(other)[0]);

function ownRequest(header: string, url: string | undefined, near: (Request | undefined)[]): Request | undefined {
  const requests = near.filter((request) => request !== undefined);
  return (
    requests.find((request) => refersTo(request.header, header) || refersTo(header, request.header)) ??
    requests.find((request) => concurrentIds(request.header).length === 0 && WARC.urlOf(request.header) === url)
  );
}

export class Exchanges {
  readonly #recorder: Recorder;
  readonly #options: ReaderOptions;
  readonly #syntax: RecordSyntax;
  /** The request that no response has followed yet. */
  #latest: Request | undefined;
  #before: Request | undefined;
  /** The heads of one record, which wait for the record after it. */
  #waiting: Message[] = [];
  #waitingLength = 0;
  #number = 0;
  #header = "";

  constructor(recorder: Recorder, options: ReaderOptions, syntax: RecordSyntax) {
    this.#recorder = recorder;
    this.#options = options;
    this.#syntax = syntax;
  }

  request(header: string, method: string, headers?: Draft["headers"]): void {
    const request = { header, method, headers };
    this.flush(request);
    this.#latest = request;
  }

  /** Called for each head of a response record. There is no `response` for a head that is not wanted. */
  response(number: number, header: string, response: Message | undefined): void {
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
    for (const value of response.headers?.values() ?? []) this.#waitingLength += value.length;
    this.#waitingLength += 256;
    // A record may hold any number of interim responses.
    if (this.#waitingLength > this.#options.maxLength) this.flush();
  }

  /** Hands over what waits. */
  flush(after?: Request): void {
    if (this.#waiting.length === 0) return;
    const url = this.#syntax.urlOf(this.#header);
    const { needs } = this.#recorder;
    const near = [this.#before, after];
    // Matching them up takes time, and a GET that tells nothing else changes no row.
    const matters = needs.method || near.some((request) => request && (request.method !== "GET" || request.headers));
    const request = matters ? ownRequest(this.#header, url, near) : undefined;
    for (const response of this.#waiting) {
      response.url = url;
      response.method = request?.method;
      for (const [name, value] of request?.headers ?? []) addHeader(response, name, value);
      if (needs.time) response.time ??= this.#syntax.timeOf(this.#header);
      deliver(this.#recorder, "message", this.#number, response.values, response);
    }
    this.#waiting = [];
    this.#waitingLength = 0;
  }
}

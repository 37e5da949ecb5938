// The responses of a live page as a source. They are written as a HAR, so that the reader of recordings reads them.

import { isHtmlType } from "../../html/page.ts";
import { type Chunks, slices } from "../../ingest/chunks.ts";
import type { Source } from "../../ingest/source.ts";
import type { Answer, Client, Request } from "./client.ts";
import { FetchError } from "./failures.ts";
import { type HtmlBody, type HtmlPart, readHtml } from "./html-body.ts";
import type { Head, RequestHeaders } from "./reply.ts";
import { isBusy, Retries, statusError } from "./retries.ts";
import { nameOf, pageName, type RemoteInput, redact, type Target, toHttpUrl, whyNotFetched } from "./urls.ts";

const CODINGS = { "accept-encoding": "gzip, deflate, br" };

/** What a browser sends for a URL in its address bar. Akamai sends a 103 only to `Sec-Fetch-Mode: navigate`. */
const NAVIGATION = {
  accept: "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
  ...CODINGS,
  "sec-fetch-dest": "document",
  "sec-fetch-mode": "navigate",
  "sec-fetch-site": "none",
  "sec-fetch-user": "?1",
};

/** By destination, as in Fetch. A development server may answer a style sheet's URL with a script to anyone else. */
const ACCEPTED: Record<string, string> = {
  style: "text/css,*/*;q=0.1",
  image: "image/png,image/svg+xml,image/*;q=0.8,*/*;q=0.5",
  json: "application/json,*/*;q=0.5",
};

/** A broken target is a finding, and an audit should not wait long for each. */
const TARGET_RETRIES = 1;

function headersFor({ as, rel }: Target): RequestHeaders {
  const destination = as ?? (rel === "stylesheet" ? "style" : rel.endsWith("icon") ? "image" : undefined);
  return destination === undefined ? NAVIGATION : { accept: ACCEPTED[destination] ?? "*/*", ...CODINGS };
}

/** A body without a type may be HTML, which the reader then tells by its start. */
const mayBeHtml = (head: Head): boolean => isHtmlType(head.get("content-type") ?? "text/html");

function harEntry({ time, sent, version }: Answer, url: string, head: Head, html?: HtmlBody): object {
  const listed = (fields: [string, string][]): object[] =>
    fields.map(([name, value]) => ({ name, value: /^location$/i.test(name) ? redact(value) : value }));
  // A size above that of the text says that the body had more.
  const content = html && {
    size: html.bytes.length + (html.isWhole ? 0 : 1),
    encoding: "base64",
    text: Buffer.from(html.bytes).toString("base64"),
  };
  // The reader would undo the chunking a second time.
  const fields = head.fields.filter(([name]) => !html || !/^transfer-encoding$/i.test(name));
  return {
    startedDateTime: new Date(time).toISOString(),
    request: { method: "GET", url, httpVersion: version, headers: listed(Object.entries(sent)) },
    response: { status: head.status, httpVersion: version, headers: listed(fields), content },
  };
}

/** One URL's responses, in the order in which they came. A record is one of them. */
export class Page implements Source {
  readonly name: string;
  /** Whatever its URL ends in, the HAR is not compressed. */
  readonly path = "";
  readonly isLive = false;
  readonly notices: string[] = [];
  failure: string | undefined;
  position = 0;
  /** The answer at which the redirects ended. */
  last: Answer | undefined;
  readonly #input: RemoteInput;
  readonly #client: Client;
  readonly #part: HtmlPart;
  readonly #entries: object[] = [];
  #fetched: Promise<void> | undefined;

  constructor(input: RemoteInput, client: Client, part: HtmlPart) {
    const { target } = input;
    this.name = nameOf(input);
    this.#input = input;
    this.#client = client;
    this.#part = !target ? part : target.needsHtml && part !== "none" ? "head" : "none";
  }

  /** Lets it be fetched while the sources before it are read. */
  start(): Promise<void> {
    if (!this.#fetched) {
      this.#fetched = this.#fetch().catch((error: unknown) => {
        if (!(error instanceof FetchError)) throw error;
        this.failure = error.message;
      });
      // Its reader hears of a rejection, if it ever gets this far.
      this.#fetched.catch(() => {});
    }
    return this.#fetched;
  }

  async *read(): Chunks {
    await this.start();
    const har = Buffer.from(JSON.stringify({ log: { version: "1.2", entries: this.#entries.splice(0) } }));
    this.position = har.length;
    yield* slices(har);
  }

  async #fetch(): Promise<void> {
    const client = this.#client;
    const { url: text, target, isPublicOnly = false } = this.#input;
    const url = toHttpUrl(text);
    if (!url) throw new FetchError(whyNotFetched(text));
    const first = { url, headers: target ? headersFor(target) : NAVIGATION, offersHttp2: true, isPublicOnly };
    const retries = new Retries(client, target && Math.min(client.options.retries, TARGET_RETRIES));
    // What a target answers is for the rules to judge, and its redirect could lead anywhere.
    if (target) return void (await this.#record(first, target.href, retries));

    this.last = await client.follow(first, (request) => this.#record(request, pageName(request.url), retries));
    const { head } = this.last;
    const notice = client.noticeOf(url, this.last);
    if (notice) this.notices.push(notice);
    if (head.status >= 400) throw retries.last(statusError(head), head);
    if (!isHtmlType(head.get("content-type")) && head.get("link") === undefined)
      this.notices.push("the response has no Link field; to read its body as a file, name its format with --format");
  }

  /** Makes one request, and records its responses under the URL `name`. */
  async #record(request: Request, name: string, retries: Retries): Promise<Answer> {
    const answer = await this.#ask(request, retries);
    const { head, body, interim } = answer;
    try {
      const isWanted = this.#part !== "none" && head.status < 300 && mayBeHtml(head);
      const html = isWanted ? await readHtml(answer, this.#part, this.#client) : undefined;
      this.failure = html?.failure;
      for (const early of interim) this.#entries.push(harEntry(answer, name, early));
      this.#entries.push(harEntry(answer, name, head, html));
      return answer;
    } finally {
      body.close();
    }
  }

  /** Asks again while the server is busy, or drops the connection. */
  async #ask(request: Request, retries: Retries): Promise<Answer> {
    for (;;) {
      let answer: Answer;
      try {
        answer = await this.#client.get(request);
      } catch (error) {
        if (!(error instanceof FetchError) || error.kind !== "dropped") throw error;
        await retries.wait(error);
        continue;
      }
      const { head, body } = answer;
      if (!isBusy(head) || !retries.allows(head)) return answer;
      body.close();
      await retries.wait(statusError(head), head);
    }
  }
}

// The responses of a live page as a source. They are written as a HAR, so that the reader of recordings reads them.

import { type Chunks, slices } from "../../ingest/chunks.ts";
import type { Source } from "../../ingest/source.ts";
import type { Answer, Client, Request } from "./client.ts";
import { FetchError } from "./failures.ts";
import { ACCEPTED_CODINGS, readBody } from "./html-body.ts";
import type { Head } from "./reply.ts";
import { isBusy, Retries, statusError } from "./retries.ts";
import { nameOf, pageName, type RemoteInput, redact, toHttpUrl, whyNotFetched } from "./urls.ts";

/** What a browser sends for a URL in its address bar. Akamai sends a 103 only to `Sec-Fetch-Mode: navigate`. */
export const NAVIGATION = {
  accept: "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
  "accept-encoding": ACCEPTED_CODINGS,
  "sec-fetch-dest": "document",
  "sec-fetch-mode": "navigate",
  "sec-fetch-site": "none",
  "sec-fetch-user": "?1",
};

const isHtml = (head: Head): boolean => /^(?:text\/html|application\/xhtml\+xml)/i.test(head.get("content-type") ?? "");

function harEntry({ time, sent, version }: Answer, url: string, head: Head, html?: Buffer): object {
  const listed = (fields: [string, string][]): object[] =>
    fields.map(([name, value]) => ({ name, value: /^location$/i.test(name) ? redact(value) : value }));
  const text = html && { size: html.length, encoding: "base64", text: html.toString("base64") };
  const content = { mimeType: head.get("content-type") ?? "", ...text };
  return {
    startedDateTime: new Date(time).toISOString(),
    request: { method: "GET", url, httpVersion: version, headers: listed(Object.entries(sent)) },
    response: { status: head.status, httpVersion: version, headers: listed(head.fields), content },
  };
}

/** One URL's responses, in the order in which they came. A record is one of them. */
export abstract class Recording implements Source {
  readonly name: string;
  readonly path = "";
  readonly isLive = false;
  readonly notices: string[] = [];
  /** Why the responses end early, or with an error. */
  failure: string | undefined;
  position = 0;
  protected readonly client: Client;
  /** The most bytes of HTML to read. With 0, no body is read. */
  readonly #htmlLimit: number;
  readonly #entries: object[] = [];
  #fetched: Promise<void> | undefined;

  constructor(name: string, client: Client, htmlLimit: number) {
    this.name = name;
    this.client = client;
    this.#htmlLimit = htmlLimit;
  }

  protected abstract fetch(): Promise<void>;

  /** Lets it be fetched while the sources before it are read. */
  start(): Promise<void> {
    if (!this.#fetched) {
      this.#fetched = this.fetch().catch((error: unknown) => {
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
    const entries = this.#entries.splice(0);
    yield* slices(Buffer.from(JSON.stringify({ log: { version: "1.2", entries } })));
  }

  /** Makes one request, again while the server is busy, and records the last try under the URL `name`. */
  protected async record(request: Request, name: string, retries: Retries): Promise<Answer> {
    for (;;) {
      const answer = await this.client.get(request).catch(async (error: unknown) => {
        if (!(error instanceof FetchError) || error.kind !== "dropped") throw error;
        await retries.wait(error);
      });
      if (!answer) continue;
      const { head, body, interim } = answer;
      let html: Buffer | undefined;
      try {
        if (isBusy(head) && retries.allows(head)) {
          body.close();
          await retries.wait(statusError(head), head);
          continue;
        }
        if (this.#htmlLimit > 0 && head.status < 300 && isHtml(head))
          html = await readBody(answer, this.#htmlLimit, this.client).catch((error: unknown) => {
            if (!(error instanceof FetchError)) throw error;
            this.failure = error.message;
            return undefined;
          });
      } finally {
        body.close();
      }
      for (const early of interim) this.#entries.push(harEntry(answer, name, early));
      this.#entries.push(harEntry(answer, name, head, html));
      return answer;
    }
  }
}

export class Page extends Recording {
  /** The last request and its answer, once the redirects have been followed. */
  last: Answer | undefined;
  readonly #input: RemoteInput;

  constructor(input: RemoteInput, client: Client, htmlLimit: number) {
    super(nameOf(input), client, htmlLimit);
    this.#input = input;
  }

  protected async fetch(): Promise<void> {
    const { client } = this;
    const url = toHttpUrl(this.#input.url);
    if (!url) throw new FetchError(whyNotFetched(this.#input.url));
    const retries = new Retries(client);
    const first = { url, headers: NAVIGATION, offersHttp2: true, isPublicOnly: this.#input.isPublicOnly ?? false };
    this.last = await client.follow(first, (request) => this.record(request, pageName(request.url), retries));
    const { head } = this.last;
    const notice = client.noticeOf(url, this.last);
    if (notice) this.notices.push(notice);
    if (head.status >= 400) throw retries.last(statusError(head), head);
    if (!isHtml(head) && head.get("link") === undefined)
      this.notices.push("the response has no Link field; to read its body as a file, name its format with --format");
  }
}

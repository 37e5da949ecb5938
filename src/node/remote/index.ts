// URLs as sources. The code that fetches is loaded only if an input is one.

import { InputError } from "../../ingest/chunks.ts";
import type { Extraction } from "../../ingest/extraction.ts";
import type { Source } from "../../ingest/source.ts";
import { Client } from "./client.ts";
import { RemoteFile } from "./file.ts";
import type { HtmlPart } from "./html-body.ts";
import { Page } from "./page.ts";
import { type FetchOptions, pageName, type RemoteInput } from "./urls.ts";

/** As many as a browser opens connections to one host. */
const PAGES_AT_ONCE = 6;

/** One for each command and thread, so that an audit's targets share the connections of its pages. */
const clients = new WeakMap<FetchOptions, Client>();

/** Makes the sources for URLs. */
export class Fetcher {
  readonly #client: Client;
  readonly #html: HtmlPart;
  /** Pages that are being fetched before their turn. */
  readonly #ahead = new Map<RemoteInput, Page>();

  constructor(options: FetchOptions, { job, needs, sink }: Extraction, signal: AbortSignal | undefined) {
    this.#client = clients.get(options) ?? new Client(options, signal);
    clients.set(options, this.#client);
    this.#html = !needs.pages ? "none" : sink.auditor ? "whole" : job.html ? "head" : "none";
  }

  open(input: RemoteInput): Source {
    if (!input.isPage) return new RemoteFile(input, this.#client);
    const page = this.#pageOf(input);
    this.#ahead.delete(input);
    return page;
  }

  /** Starts on the pages that come next, so that their waits overlap. */
  fetchAhead(inputs: readonly { readonly remote?: RemoteInput }[], from: number): void {
    for (const { remote } of inputs.slice(from, from + PAGES_AT_ONCE)) {
      // The server would give up on a page that has to wait for a long file.
      if (!remote?.isPage) return;
      const page = this.#pageOf(remote);
      this.#ahead.set(remote, page);
      void page.start();
    }
  }

  #pageOf(input: RemoteInput): Page {
    return this.#ahead.get(input) ?? new Page(input, this.#client, this.#html);
  }
}

/** The body of any URL, for a command that reads one document. */
export const openBody = (input: RemoteInput): RemoteFile => new RemoteFile(input, new Client(input.options));

/** The Link field lines of a page's final response, and its URL. Rejects with an `InputError`. */
export async function fetchLinkField(input: RemoteInput): Promise<{ lines: Uint8Array; url: string }> {
  const page = new Page(input, new Client(input.options), "none");
  await page.start();
  if (page.failure !== undefined || !page.last) throw new InputError(page.failure);
  const lines = page.last.head.fields.flatMap(([name, value]) => (/^link$/i.test(name) ? `Link: ${value}\n` : []));
  return { lines: Buffer.from(lines.join(""), "latin1"), url: pageName(page.last.url) };
}

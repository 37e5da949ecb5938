// URLs as sources. Nothing of this folder is loaded unless an input is one.

import type { Source } from "../../ingest/source.ts";
import { Client } from "./client.ts";
import { RemoteFile } from "./file.ts";
import { Page } from "./page.ts";
import type { FetchOptions, RemoteInput } from "./urls.ts";

export { Client, RemoteFile };

/** As many as a browser opens connections to one host. */
const PAGES_AT_ONCE = 6;

export interface RemoteSettings {
  readonly signal: AbortSignal | undefined;
  /** Whether the sink reads the HTML of a response. */
  readonly readsHtml: boolean;
}

/** One thread's sources for URLs. They share their connections. */
export class Fetcher {
  readonly #client: Client;
  readonly #readsHtml: boolean;
  /** Pages that are being fetched before their turn. */
  readonly #ahead = new Map<RemoteInput, Page>();

  constructor(options: FetchOptions, { signal, readsHtml }: RemoteSettings) {
    this.#client = new Client(options, signal);
    this.#readsHtml = readsHtml;
  }

  open(input: RemoteInput): Source {
    if (!input.isPage) return new RemoteFile(input, this.#client);
    const page = this.#pageOf(input);
    this.#ahead.delete(input);
    return page;
  }

  /** Starts on the first few pages of those that come next, so that their waits overlap. */
  fetchAhead(inputs: readonly { readonly remote?: RemoteInput }[], from: number): void {
    for (const { remote } of inputs.slice(from, from + PAGES_AT_ONCE)) {
      // A page would time out behind a file that takes all of the line.
      if (!remote?.isPage) return;
      const page = this.#pageOf(remote);
      this.#ahead.set(remote, page);
      void page.start();
    }
  }

  #pageOf(input: RemoteInput): Page {
    return this.#ahead.get(input) ?? new Page(input, this.#client, this.#readsHtml ? 2 << 20 : 0);
  }
}

// When to ask again, and how long to wait first.

import { retryDelay, sleep } from "../../client/retry.ts";
import { Interrupted } from "../../ingest/source.ts";
import type { Client } from "./client.ts";
import { FetchError, statusText } from "./failures.ts";
import type { Head } from "./reply.ts";

/** Common Crawl asks for at most one retry a second. */
const MIN_WAIT_MS = 1000;
const MAX_BACKOFF_MS = 8000;
/** A server may ask for this many seconds, however short the timeout is. */
const USUAL_RETRY_AFTER = 60;

export const isBusy = ({ status }: Head): boolean => status === 429 || status === 503;

export const statusError = ({ status }: Head): FetchError => new FetchError(`the server answers ${statusText(status)}`);

/** What `Retry-After` asks for, in milliseconds. */
function askedDelay(head: Head | undefined): number {
  if (!head || !isBusy(head)) return 0;
  const headers = { get: (name: string) => head.get(name) ?? null } as Headers;
  return retryDelay({ status: head.status, headers } as Response) ?? 0;
}

/** The tries that one URL has left. */
export class Retries {
  readonly #client: Client;
  readonly #most: number;
  #count = 0;

  constructor(client: Client, most = client.options.retries) {
    this.#client = client;
    this.#most = most;
  }

  /** Only failures in a row count, so a large file may be resumed any number of times. */
  reset(): void {
    this.#count = 0;
  }

  /** Whether there is to be another try. `head` is that of the answer that failed, if one came. */
  allows(head?: Head): boolean {
    return this.#count < this.#most && !this.#isTooLong(askedDelay(head));
  }

  /** Adds to the last failure why there is no further try. */
  last(failure: FetchError, head?: Head): FetchError {
    const asked = askedDelay(head);
    if (this.#isTooLong(asked))
      failure.message += `, and asks for a wait of ${Math.ceil(asked / 1000)} s; raise --timeout to wait so long`;
    else if (this.#count > 0) failure.message += ` (tried ${this.#count + 1} times)`;
    return failure;
  }

  /** Waits until the next try may begin, or throws the failure if there is to be none. */
  async wait(failure: FetchError, head?: Head): Promise<void> {
    if (!this.allows(head)) throw this.last(failure, head);
    // 1, 1, 2, 4 and then 8 seconds.
    const backoff = Math.min(MIN_WAIT_MS * 2 ** (this.#count++ - 1), MAX_BACKOFF_MS);
    await sleep(Math.max(MIN_WAIT_MS, askedDelay(head), backoff), this.#client.signal).catch(() => {
      throw new Interrupted();
    });
  }

  #isTooLong(milliseconds: number): boolean {
    return milliseconds > Math.max(this.#client.timeout, USUAL_RETRY_AFTER) * 1000;
  }
}

// Requests over HTTP/2, which many servers demand before they send a 103.

import { type ClientHttp2Session, connect, type IncomingHttpStatusHeader } from "node:http2";
import type { Connection } from "./connection.ts";
import { DROPPED, FetchError, MAX_HEAD_SIZE } from "./failures.ts";
import { addInterim, Body, Head, type Reply, type RequestHeaders } from "./reply.ts";

/** HTTP/2 forbids these (RFC 9113, section 8.2.2), and has `:authority` for the host. */
const HTTP1_ONLY = /^(?:host|connection|keep-alive|proxy-connection|te|transfer-encoding|upgrade|http2-settings)$/;

/** A field counts for at least 32 bytes of a head, so only the limit on its size is ever met. */
const MAX_FIELDS = MAX_HEAD_SIZE / 32;

/** A body that is not wanted is cancelled, and servers take many cancellations on one connection for an attack. */
const MAX_REQUESTS = 100;

/** One connection, which serves the requests to its origin. It does not keep the process alive. */
export class Session {
  readonly isPublic: boolean;
  readonly #session: ClientHttp2Session;
  #requests = 0;

  constructor({ socket, isPublic }: Connection, origin: string) {
    this.isPublic = isPublic;
    this.#session = connect(origin, {
      createConnection: () => socket,
      maxHeaderListPairs: MAX_FIELDS,
      settings: { enablePush: false, maxHeaderListSize: MAX_HEAD_SIZE },
    });
    // Each request hears of it too.
    this.#session.on("error", () => {});
    this.#session.unref();
  }

  get isOpen(): boolean {
    return this.#requests < MAX_REQUESTS && !this.#session.closed && !this.#session.destroyed;
  }

  get(url: URL, headers: RequestHeaders, signal: AbortSignal): Promise<Reply> {
    this.#requests++;
    return new Promise((resolve, reject) => {
      const interim: Head[] = [];
      const stream = this.#session.request({
        ":authority": headers.host ?? url.host,
        ":path": url.pathname + url.search,
        ...Object.fromEntries(Object.entries(headers).filter(([name]) => !HTTP1_ONLY.test(name))),
      });
      signal.addEventListener("abort", () => stream.destroy());
      // Only the third argument keeps repeated lines apart.
      stream.on("headers", (fields: IncomingHttpStatusHeader, _: number, raw: string[]) => {
        const error = addInterim(interim, new Head(fields[":status"] ?? 0, raw));
        if (error) stream.destroy(error);
      });
      stream.on("response", (fields: IncomingHttpStatusHeader, _: number, raw: string[]) => {
        resolve({ interim, head: new Head(fields[":status"] ?? 0, raw), body: new Body(stream), version: "HTTP/2" });
      });
      stream.on("error", reject);
      stream.on("close", () => reject(new FetchError(DROPPED, "dropped")));
    });
  }

  /** Lets the requests that are under way finish. */
  close(): void {
    this.#session.close();
  }
}

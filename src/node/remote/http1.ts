// One request over HTTP/1.1, on a connection of its own.

import { type IncomingMessage, request } from "node:http";
import { type Connection, proxyHeaders } from "./connection.ts";
import { DROPPED, FetchError, MAX_HEAD_SIZE } from "./failures.ts";
import { addInterim, Body, Head, type Reply, type RequestHeaders } from "./reply.ts";
import type { Tap } from "./tap.ts";

/** A body of a stated length needs no parsing, so the rest of it goes straight from the socket. */
function divert(tap: Tap, response: IncomingMessage, body: Body): void {
  const { "content-length": stated = "", "transfer-encoding": coding } = response.headers;
  if (coding !== undefined || !/^\d+$/.test(stated)) return;
  const length = Number(stated);
  tap.take = (bytes) => {
    // What came with the head goes first.
    while (response.read() !== null);
    body.inlet = response.socket;
    const hasRoom = body.write(bytes.subarray(0, length - body.length));
    if (body.length === length) body.end("whole");
    return hasRoom;
  };
}

export function getHttp1(
  { socket, proxy, tap }: Connection,
  url: URL,
  headers: RequestHeaders,
  signal: AbortSignal,
): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const interim: Head[] = [];
    signal.addEventListener("abort", () => socket.destroy());
    const asking = request({
      createConnection: () => socket,
      path: (proxy ? url.origin : "") + url.pathname + url.search,
      headers: { host: url.host, ...headers, ...proxyHeaders(proxy) },
      maxHeaderSize: MAX_HEAD_SIZE,
      // Browsers read folded lines and bare line feeds. The risk is to the next response on a connection, and there is none.
      insecureHTTPParser: true,
    });
    // Else Node drops the fields past its limit in silence.
    asking.maxHeadersCount = 0;
    asking.on("information", ({ statusCode, rawHeaders }) => {
      const error = addInterim(interim, new Head(statusCode, rawHeaders));
      if (error) asking.destroy(error);
    });
    asking.on("response", (response) => {
      const head = new Head(response.statusCode ?? 0, response.rawHeaders);
      const body = new Body(response);
      if (tap) divert(tap, response, body);
      resolve({ interim, head, body, version: `HTTP/${response.httpVersion}` });
    });
    asking.on("error", reject);
    asking.on("close", () => reject(new FetchError(DROPPED, "dropped")));
    asking.end();
  });
}

// Servers on 127.0.0.1 for the command to fetch from, and a way to run it while they answer.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { createSecureServer } from "node:http2";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { CLI } from "./cli.ts";

/** For a child's environment: whatever proxy this machine has, tests do not use it. */
export const NO_PROXIES = Object.fromEntries(
  ["http_proxy", "https_proxy", "no_proxy"].flatMap((name) => [name, name.toUpperCase()]).map((name) => [name, ""]),
);

/** Like `linkwire`, but it lets this process's servers answer meanwhile. `read` takes the standard output. */
export async function fetching(args, { env, node = [], input, read = text, ...options } = {}) {
  const child = spawn(process.execPath, [...node, CLI, ...args], {
    env: { ...process.env, ...NO_PROXIES, ...env },
    ...options,
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  child.stdin.end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    read(child.stdout, child),
    text(child.stderr),
    once(child, "close"),
  ]);
  return { status, stdout, stderr };
}

/** Listens until the test ends. `sockets` has each connection that was made. */
export async function listen(server, scheme = "http") {
  const sockets = [];
  server.on("connection", (socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { server, sockets, origin: `${scheme}://127.0.0.1:${server.address().port}` };
}

/**
 * A server that notes each request. `routes` is a handler, or has for each path a handler or `[status, headers, body]`.
 * With `tls`, a certificate and its key, it speaks HTTP/2 as well.
 */
export async function serve(routes = {}, tls = undefined) {
  const requests = [];
  function handle(request, response) {
    const { url, headers, httpVersion } = request;
    requests.push({ url, headers, httpVersion, time: performance.now() });
    const route = typeof routes === "function" ? routes : (routes[url.split("?")[0]] ?? [404]);
    if (typeof route === "function") route(request, response, requests.filter((seen) => seen.url === url).length);
    else response.writeHead(route[0], route[1]).end(route[2]);
  }
  const server = tls
    ? createSecureServer({ ...tls, allowHTTP1: true, maxSendHeaderBlockLength: 4 << 20 }, handle)
    : createServer(handle);
  return { ...(await listen(server, tls ? "https" : "http")), requests, urls: () => requests.map(({ url }) => url) };
}

/** A handler that serves bytes as a static server does, with ranges. */
export function staticFile(bytes, headers = { etag: '"1"' }) {
  return (request, response) => {
    const isSame = [undefined, headers.etag, headers["last-modified"]].includes(request.headers["if-range"]);
    const [, from, to] = (isSame && /^bytes=(\d+)-(\d*)$/.exec(request.headers.range)) || [];
    const part = bytes.subarray(from ?? 0, to ? Number(to) + 1 : undefined);
    const range = from && { "content-range": `bytes ${from}-${Number(from) + part.length - 1}/${bytes.length}` };
    response.writeHead(from ? 206 : 200, { ...headers, ...range, "content-length": part.length }).end(part);
  };
}

/**
 * Stands before a server, and spoils requests. `faults(path)` lists what becomes of the first ones for that path:
 * `{ drop: bytes }` and `{ stall: bytes }` pass on that much of the body, and `{ status, headers }` answers by itself.
 */
export function flakyProxy(upstream, faults) {
  return serve(({ url, headers }, response, count) => {
    const { status, headers: own, drop, stall } = faults(url)[count - 1] ?? {};
    if (status) return response.writeHead(status, own).end();
    const forwarded = request(upstream + url, { headers, agent: false }, (answer) => {
      response.writeHead(answer.statusCode, answer.headers).flushHeaders();
      let left = drop ?? stall;
      if (left === undefined) return answer.pipe(response);
      answer.on("data", (chunk) => {
        const part = chunk.subarray(0, left);
        left -= part.length;
        if (left > 0) return response.write(part);
        answer.destroy();
        response.write(part, () => drop !== undefined && response.socket?.end());
      });
      answer.on("end", () => left > 0 && response.end());
    });
    forwarded.on("error", () => response.destroy()).end();
    response.on("close", () => forwarded.destroy());
  });
}

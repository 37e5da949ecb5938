import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";
import { paginate } from "../../src/client/index.ts";

/** A server on 127.0.0.1 that notes each request. `handle` gets the noted request and the response. */
export async function serve(handle) {
  const requests = [];
  const server = createServer(async (request, response) => {
    let body = "";
    for await (const chunk of request) body += chunk;
    const { method, url, headers } = request;
    const noted = {
      method,
      url,
      headers,
      body,
      origin,
      query: new URL(url, origin).searchParams,
      closed: once(response, "close"),
    };
    requests.push(noted);
    handle(noted, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { origin, requests, urls: () => requests.map(({ url }) => url) };
}

/** A server that answers each URL with `[status, headers, body]`, and any other with an empty 200. */
export function serveTable(table = {}) {
  return serve(({ url }, response) => {
    const [status, headers, body] = table[url] ?? [200];
    response.writeHead(status, headers).end(body);
  });
}

export const SECRETS = { authorization: "Bearer secret", "x-api-key": "secret" };

/** The bodies of the pages, and the error that ended them. */
export async function walk(url, options) {
  const bodies = [];
  try {
    for await (const { response } of paginate(url, options)) bodies.push(await response.text());
  } catch (error) {
    return { bodies, error };
  }
  return { bodies };
}

export const next = (target) => ({ link: `<${target}>; rel="next"` });

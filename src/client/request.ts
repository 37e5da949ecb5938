// Sends one request. Redirects are followed here, since fetch would take a header such as
// `X-Api-Key` along to any origin.

import { decodeHeaderText } from "../link/response-headers.ts";
import { release } from "./bodies.ts";
import { CrossOriginError, LinkLoopError } from "./errors.ts";
import { type OriginOptions, type OriginRule, toUrl } from "./origins.ts";

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** The options of `fetch`, and these. */
export interface RequestOptions extends RequestInit, OriginOptions {
  /** The global `fetch` by default. */
  fetch?: Fetch | undefined;
  /** A value to send as the JSON body. */
  json?: unknown;
}

export interface Outgoing {
  fetch: Fetch;
  /** Its headers are a plain record, which every implementation of fetch and every wrapper can read. */
  init: RequestInit & { method: string; headers: Record<string, string> };
}

export interface Answer {
  response: Response;
  /** The last request, after redirects. */
  url: string;
  init: Outgoing["init"];
}

export function prepare(options: RequestOptions): Outgoing {
  const { fetch = globalThis.fetch, allowOrigins: _allowed, keepOrigin: _kept, json, ...init } = options;
  const headers = new Headers(init.headers);
  if (json !== undefined) {
    if (init.body !== undefined && init.body !== null) throw new TypeError("give json or body, not both");
    init.body = JSON.stringify(json);
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
  }
  const method = init.method?.toUpperCase() ?? (init.body === undefined || init.body === null ? "GET" : "POST");
  return { fetch, init: { ...init, method, headers: Object.fromEntries(headers) } };
}

/** The number of the Fetch standard. */
const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Headers that hold no secret, and the one that browsers drop when a redirect changes the origin. */
const HARMLESS = /^(?:accept(?:-language)?|authorization|cache-control|prefer|range|if-.*)$/;

const isSafe = (method: string): boolean => method === "GET" || method === "HEAD";

/** The request that follows a redirect, as the Fetch standard has it. */
function redirected(init: Outgoing["init"], status: number): Outgoing["init"] {
  const becomesGet = status === 303 ? !isSafe(init.method) : status <= 302 && init.method === "POST";
  return becomesGet ? asGet(init) : init;
}

/** The request as a GET, without its body and the headers that describe it. */
export function asGet(init: Outgoing["init"]): Outgoing["init"] {
  const headers = Object.entries(init.headers).filter(([name]) => !name.startsWith("content-"));
  return { ...init, method: "GET", body: null, headers: Object.fromEntries(headers) };
}

/** A browser hides where a redirect leads. It may follow one itself only if nothing can leak. */
function askAgain(url: string, { fetch, init }: Outgoing): Promise<Response> {
  if (isSafe(init.method)) {
    if (Object.keys(init.headers).every((name) => HARMLESS.test(name)))
      return fetch(url, { ...init, redirect: "follow" });
    if (toUrl(url)?.origin === globalThis.location?.origin) {
      return fetch(url, { ...init, redirect: "follow", mode: "same-origin" });
    }
  }
  const fix = 'use the final URL, or set redirect: "follow" to trust it';
  throw new CrossOriginError(url, `${url} redirects, and this runtime hides to which origin; ${fix}`);
}

export async function send(first: string, { fetch, init: firstInit }: Outgoing, rule: OriginRule): Promise<Answer> {
  let url = first;
  let init = firstInit;
  // Only in a browser does "follow" hand redirects over to fetch: elsewhere they can be checked.
  const isDelegated = init.redirect === "follow" && "document" in globalThis;
  const follows = init.redirect === undefined || (init.redirect === "follow" && !isDelegated);
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    init.signal?.throwIfAborted();
    let response = await fetch(url, follows ? { ...init, redirect: "manual" } : init);
    if (follows && response.type === "opaqueredirect") response = await askAgain(url, { fetch, init });
    const location = follows && REDIRECTS.includes(response.status) ? response.headers.get("location") : null;
    if (location === null) {
      // Most redirects turn a POST into a GET, and fetch does not say which kind it followed.
      return { response, url: response.url || url, init: response.redirected ? redirected(init, 302) : init };
    }
    release(response);
    url = rule.admit(toUrl(decodeHeaderText(location), url)?.href ?? location, "redirect");
    init = redirected(init, response.status);
  }
  throw new LinkLoopError(first, `${first} redirects in a loop, or more than ${MAX_REDIRECTS} times`);
}

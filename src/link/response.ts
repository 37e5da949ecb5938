import { defaultContext } from "./context.ts";
import type { Links } from "./links.ts";
import { parse } from "./parse.ts";
import { checkBase, isAbsolute } from "./resolve.ts";
import { call, decodeHeaderText, type Fields, isHeaders, pick, readFields } from "./response-headers.ts";
import { type ParseOptions, settle } from "./settings.ts";

export interface ResponseOptions extends ParseOptions {
  /** The method of the last request, for clients that hide it. GET if it is not known. */
  method?: string | undefined;
  /** The absolute URL of the last request, for clients that hide it. */
  url?: string | URL | undefined;
}

/** What `fromResponse` was given has no headers that it can read. */
export class UnknownResponseError extends TypeError {
  override name = "UnknownResponseError";

  constructor(response: unknown) {
    const fix =
      typeof pick(response, "then") === "function"
        ? "it is a promise, so await it first"
        : "pass an HTTP client's response, its Headers, or { url, status, headers }";
    super(`cannot find the headers of this ${response === null ? "null" : typeof response}; ${fix}`);
  }
}

function findFields(response: unknown): Fields | undefined {
  // node:http2 gives the headers alone, with the status among them.
  if (pick(response, ":status") !== undefined || isHeaders(response)) return readFields(response);
  return readFields(
    pick(response, "headers") ?? call(response, "getAllResponseHeaders") ?? pick(response, "rawHeaders"),
  );
}

/** Node joins field lines, which lets a problem in one reach the next. Its raw list keeps them apart. */
function findLinkLines(response: unknown, fields: Fields): unknown[] {
  const lines = fields("link");
  const message = pick(response, "res") ?? pick(response, "request", "res");
  const raw = readFields(pick(response, "rawHeaders") ?? pick(message, "rawHeaders"))?.("link");
  // They differ if the application changed the headers, and then its word holds.
  return raw && raw.join(", ") === lines.join(", ") ? raw : lines;
}

/** Puts together the URL that a Node `ClientRequest` asked for. */
function requestUrl(request: unknown): string | undefined {
  const protocol = pick(request, "protocol");
  const path = pick(request, "path");
  const host = call(request, "getHeader", "host");
  if (typeof path !== "string") return undefined;
  // A request to a proxy has the whole URL for its path.
  if (isAbsolute(path)) return path;
  return protocol && host && path.startsWith("/") ? `${protocol}//${host}${path}` : undefined;
}

function findUrl(response: unknown): string | undefined {
  const request = pick(response, "request");
  const candidates = [
    pick(response, "url"), // fetch, ky, node-fetch, got
    pick(response, "responseURL"), // XMLHttpRequest
    pick(response, "responseUrl"), // follow-redirects
    pick(request, "res", "responseUrl"), // axios on Node
    pick(request, "responseURL"), // axios in a browser
    pick(response, "xhr", "responseURL"), // superagent in a browser
    call(pick(response, "context", "history"), "at", -1), // undici, when it follows redirects
    requestUrl(pick(response, "req")), // node:http, superagent on Node
    requestUrl(request), // axios with redirects turned off
    pick(request, "url"), // axios on fetch
  ];
  const url = candidates
    .map((candidate) => pick(candidate, "href") ?? candidate)
    .find((candidate): candidate is string => typeof candidate === "string" && isAbsolute(candidate));
  // Some clients put the request's credentials here, from where every `href` would inherit them.
  return url?.replace(/^([^/]+\/\/)[^/?#]*@/, "$1");
}

function findMethod(response: unknown): string | undefined {
  return [response, pick(response, "req"), pick(response, "request"), pick(response, "config")]
    .map((holder) => pick(holder, "method"))
    .find((method) => typeof method === "string");
}

/** A `null` status becomes 0: it says that there was none, so nothing is assumed. */
function findStatus(response: unknown, fields: Fields): number | undefined {
  const status = [pick(response, "statusCode"), pick(response, "status"), fields(":status")[0]].find(
    (candidate) => candidate === null || typeof candidate === "number" || typeof candidate === "string",
  );
  return status === undefined ? undefined : Number(status);
}

/**
 * Parses the `Link` fields of any common client's response, of `{ url, status, headers }`, or of bare `Headers`.
 * Targets resolve against the final URL, and the default context follows RFC 9110, section 6.4.2.
 */
export function fromResponse(response: object, options?: ResponseOptions): Links {
  const fields = findFields(response);
  if (!fields) throw new UnknownResponseError(response);
  const { base } = settle(options ?? {});
  const url = options?.url ? checkBase(options.url) : (findUrl(response) ?? base);
  const [location] = fields("content-location");
  const context = defaultContext({
    url,
    method: options?.method ?? findMethod(response),
    status: findStatus(response, fields),
    contentLocation: typeof location === "string" ? decodeHeaderText(location) : undefined,
  });
  const lines = findLinkLines(response, fields).map((line) => {
    if (typeof line !== "string") throw new TypeError(`a Link header must be a string or bytes, not ${typeof line}`);
    return decodeHeaderText(line);
  });
  return parse(lines, {
    ...options,
    base: options?.base === undefined ? url : base,
    context: options?.context === undefined ? context : options.context,
  });
}

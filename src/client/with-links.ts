import type { Links } from "../link/links.ts";
import { isAbsolute } from "../link/resolve.ts";
import { pick } from "../link/response-headers.ts";
import { headerReader } from "./header-links.ts";

/** A response with the links of its `Link` and `Link-Template` fields. */
export type LinkedResponse<R = Response> = R & { readonly links: Links };

/** The links are parsed at first use, so a response whose links nobody asks for costs nothing. */
export async function attachLinks<R extends object>(
  response: R,
  url: unknown,
  method: unknown,
): Promise<LinkedResponse<R>> {
  const read = await headerReader(response);
  let links: Links | undefined;
  const options = {
    // A response that was made by hand has no URL of its own.
    url: !pick(response, "url") && typeof url === "string" && isAbsolute(url) ? url : undefined,
    method: typeof method === "string" ? method : undefined,
  };
  const get = (): Links => {
    links ??= read(response, options);
    return links;
  };
  return Object.defineProperty(response, "links", { get, configurable: true }) as LinkedResponse<R>;
}

/** Wraps a `fetch`, so that each response has `links`. Requests go out unchanged. */
export function withLinks(): (...args: Parameters<typeof fetch>) => Promise<LinkedResponse>;
export function withLinks<Args extends unknown[], R extends object>(
  fetch: (...args: Args) => Promise<R>,
): (...args: Args) => Promise<LinkedResponse<R>>;
export function withLinks(
  fetch: (...args: never[]) => Promise<object> = globalThis.fetch,
): (...args: never[]) => Promise<LinkedResponse<object>> {
  if (typeof fetch !== "function") throw new TypeError("withLinks takes a fetch function");
  return async (...args) => {
    const [input, init]: unknown[] = args;
    const response = await fetch(...args);
    const method = pick(init, "method") ?? pick(input, "method");
    // Most redirects turn a POST into a GET, and fetch does not say which kind it met.
    const isTurned = pick(response, "redirected") && /^post$/i.test(String(method));
    return attachLinks(response, pick(input, "url") ?? String(input), isTurned ? "GET" : method);
  };
}

// Links in a JSON body that say how to ask for them, with STAC's `method`, `body`, `headers` and `merge`.

import { isFromBody } from "../formats/body-link.ts";
import { isObject, type JsonObject } from "../formats/json.ts";
import type { Link } from "../link/link.ts";
import { asGet, type Outgoing } from "./request.ts";

type Init = Outgoing["init"];

function parseObject(text: unknown): JsonObject | undefined {
  try {
    const json: unknown = typeof text === "string" ? JSON.parse(text) : undefined;
    return isObject(json) ? json : undefined;
  } catch {
    return undefined;
  }
}

/** The method that the link names. A server may choose how a page is read, but cannot ask for a DELETE. */
export function describedMethod(link: Link): "GET" | "POST" | undefined {
  if (!isFromBody(link)) return undefined;
  const method = link.get("method")?.toUpperCase() ?? (link.has("body") ? "POST" : undefined);
  return method === "GET" || method === "POST" ? method : undefined;
}

/** With `merge`, the link's body holds only the members that differ from the caller's. */
function bodyOf(link: Link, original: Init): NonNullable<Init["body"]> | null {
  const body = link.get("body");
  if (body === undefined) return original.body ?? null;
  const changes = parseObject(body);
  if (!changes || !/^(?:true)?$/.test(link.get("merge") ?? "false") || !original.body) return body;
  const members = parseObject(original.body);
  if (members) return JSON.stringify({ ...members, ...changes });
  throw new TypeError("the link asks to merge its body into the request's, which is no JSON object; pass it as json");
}

/** The caller's `original` request, changed as the link says. `undefined` if the link names no method. */
export function describedRequest(link: Link, original: Init): Init | undefined {
  const method = describedMethod(link);
  if (method === undefined) return undefined;
  const init = method === "GET" ? asGet(original) : { ...original, method, body: bodyOf(link, original) };
  const headers = new Headers(init.headers);
  if (method === "POST" && link.has("body")) {
    headers.delete("content-length");
    const isJson = /[/+]json\b/i.test(headers.get("content-type") ?? "");
    if (!isJson && parseObject(init.body)) headers.set("content-type", "application/json");
  }
  for (const [name, value] of Object.entries(parseObject(link.get("headers")) ?? {})) {
    headers.set(name, [value].flat().join(", "));
  }
  return { ...init, headers: Object.fromEntries(headers) };
}

/** The same for the link of a page. In STAC, which answers in GeoJSON, a link without a method means GET. */
export function describedPageRequest(link: Link, page: Response, original: Init): Init | undefined {
  const isStac = isFromBody(link) && /^application\/geo\+json/i.test(page.headers.get("content-type") ?? "");
  return describedRequest(link, original) ?? (isStac ? asGet(original) : undefined);
}

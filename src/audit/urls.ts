// URLs as browsers compare them. A log may lack the scheme or the host, so a URL here can be `//host/path` or `/path`.

const SEGMENT = String.raw`\/(?![./]|%2[eE])[!$-.\d:;=@-[\]_a-z~]*`;
const PATH = String.raw`(?:${SEGMENT}){1,64}(?:\?[!$-&(-;=?-~]+)?$`;
const HOST = String.raw`(?:(?!xn--)[a-z\d-]{1,63}\.){0,16}[a-z]+`;
/** Most of what the URL parser, which is slow, would leave as it is. */
const NORMAL_URL = new RegExp(String.raw`^https?:\/\/${HOST}${PATH}`);
const NORMAL_PATH = new RegExp(`^${PATH}`);

/** Stands in for what a log does not tell, while the URL parser resolves a reference. */
const NO_HOST = "unknown.invalid";

export const hasScheme = (url: string): boolean => /^[a-z][a-z\d+.-]*:/i.test(url);

/** Whether a response can have this URL. */
export const isWebUrl = (url: string): boolean => /^(?:https?:)?\//.test(url);

/** All before the path: `https://host`, `//host` or nothing. */
export function originOf(url: string): string {
  const start = url[0] !== "/" ? url.indexOf("//") : url[1] === "/" ? 0 : -1;
  const end = start < 0 ? 0 : url.indexOf("/", start + 2);
  return end < 0 ? url : url.slice(0, end);
}

export const pathAndQuery = (url: string): string => url.slice(originOf(url).length);

export const withoutQuery = (url: string): string => url.split("?", 1)[0];

/** The host and the port, which is empty where it is the default. */
export function hostAndPort(url: string): [host: string, port: string] {
  const [, host = "", port = ""] = /^(?:https?:)?\/\/(\[[^\]]*\]|[^/:]*)(?::(\d+))?/.exec(url) ?? [];
  return [host, port];
}

/**
 * Resolves a reference against a URL that came from here, and normalizes it: the case of the host, a default port, a
 * password and the fragment make no difference. What cannot be resolved stays as it is.
 */
export function normalize(reference: string, base?: string): string {
  const isPath = reference[0] === "/";
  if ((isPath ? NORMAL_PATH : NORMAL_URL).test(reference))
    return isPath && base ? originOf(base) + reference : reference;
  const isAbsolute = hasScheme(reference);
  if (isAbsolute ? !/^https?:/i.test(reference) : !isPath && base === undefined) return reference;
  const known = base ?? "/";
  const full = known[0] !== "/" ? known : known[1] === "/" ? `https:${known}` : `https://${NO_HOST}${known}`;
  try {
    const { protocol, host, pathname, search } = isAbsolute ? new URL(reference) : new URL(reference, full);
    const scheme = isAbsolute || full === known ? protocol : "";
    if (host !== NO_HOST) return `${scheme}//${host}${pathname}${search}`;
    // Two slashes would read as a host.
    return pathname.replace(/^\/\//, "/%2F") + search;
  } catch {
    return reference;
  }
}

/** The URL of a request, with as much as the input tells of it. `base` is absolute. */
export function requestUrl(url: string | undefined, host: string | undefined, base: string | undefined) {
  if (base !== undefined) return normalize(base);
  if (url?.[0] !== "/") return undefined;
  if (host) return normalize(`//${host}${url}`);
  return normalize(url[1] === "/" ? `/%2F${url.slice(2)}` : url);
}

/**
 * A 53-bit hash by which URLs are compared and kept. The case of a percent-encoding makes no difference.
 * assembly/scanner/digests.ts must give the same numbers.
 */
export function urlId(url: string): number {
  const text = url.includes("%")
    ? url.replace(/%(?:[a-f][\dA-Fa-f]|[\dA-F][a-f])/g, (pair) => pair.toUpperCase())
    : url;
  const { length } = text;
  let low = 0x811c9dc5 ^ length;
  let high = 0x9e3779b9 | 0;
  // Two characters at a step, since each multiplication waits for the one before it.
  for (let at = 0; at < length; at += 2) {
    const pair = text.charCodeAt(at) | (at + 1 < length ? text.charCodeAt(at + 1) << 16 : 0);
    low = Math.imul(((low << 13) | (low >>> 19)) ^ pair, 0xcc9e2d51);
    high = Math.imul(high ^ (high >>> 15) ^ pair, 0x5bd1e995);
  }
  low = Math.imul(low ^ (low >>> 16), 0x85ebca6b);
  return (high >>> 11) * 2 ** 32 + ((low ^ (low >>> 13)) >>> 0) || 1;
}

import { isAbsolute, resolveAgainst, withoutFragment } from "./resolve.ts";

/** What decides which resource a response's links are from. */
export interface ContextFacts {
  /** The absolute request URL, after redirects. */
  url: string | undefined;
  /** GET if unknown. */
  method?: string | undefined;
  /** 200 if unknown. */
  status?: number | undefined;
  contentLocation?: string | undefined;
}

const REPRESENTS_TARGET = [200, 203, 204, 206, 304];

/** The default context of a response's links (RFC 9110, section 6.4.2), or `null` for anonymous. */
export function defaultContext({ url, method = "GET", status = 200, contentLocation }: ContextFacts): string | null {
  const isSafe = /^(?:GET|HEAD)$/i.test(method);
  // Early Hints have no content of their own: they speak of what was asked for.
  if (status === 103 || (isSafe && REPRESENTS_TARGET.includes(status)))
    return url === undefined ? null : withoutFragment(url);
  const location = contentLocation?.trim();
  if (!location) return null;
  if (url !== undefined) return resolveAgainst(location, url);
  return isAbsolute(location) ? location : null;
}

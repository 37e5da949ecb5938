// The one rule about where a request, with its credentials, may go.

import { invalid } from "../link/link-init.ts";
import { CrossOriginError } from "./errors.ts";

/** The URL as fetch will read it, or `undefined`. The two must agree on what its origin is. */
export function toUrl(reference: string | URL, base?: string): URL | undefined {
  try {
    return new URL(reference, base);
  } catch {
    return undefined;
  }
}

export function httpOrigin(reference: string | URL | null | undefined): string | undefined {
  const url = toUrl(reference ?? "");
  return url?.protocol === "http:" || url?.protocol === "https:" ? url.origin : undefined;
}

/** Origins, or URLs in them. */
export type Origins = string | URL | Iterable<string | URL>;

function readOrigins(origins: Origins = []): Set<string> {
  const list = typeof origins === "string" || origins instanceof URL ? [origins] : [...origins];
  return new Set(
    list.map((entry) => {
      const origin = httpOrigin(entry);
      if (origin === undefined) throw invalid('entry of allowOrigins, which takes "https://host"', entry);
      return origin;
    }),
  );
}

export interface OriginOptions {
  /** Other origins that links and redirects may lead to. They get the request's headers, credentials too. */
  allowOrigins?: Origins | undefined;
  /**
   * Where a link or a redirect names another origin, asks the links' own origin for that path and query.
   * Servers behind a proxy often write `http:` or an inner host.
   */
  keepOrigin?: boolean | undefined;
}

function refusal(url: string, way: "link" | "redirect", home: string | undefined): CrossOriginError {
  const origin = httpOrigin(url);
  const refused = `refused the ${way} to ${JSON.stringify(url)}`;
  if (origin === undefined) return new CrossOriginError(url, `${refused}, which is not an HTTP URL on any origin`);
  const allow = `add "${origin}" to allowOrigins to send the request there, with its credentials`;
  if (home === undefined) {
    const cause = "the request has credentials, and the origin of the links is unknown";
    return new CrossOriginError(url, `${refused}: ${cause}; give a base, or ${allow}`);
  }
  const keep = `if the server is behind a proxy, set keepOrigin to ask ${home} for that path`;
  // Never advise sending credentials in the clear.
  const isDowngrade = home.startsWith("https:") && origin.startsWith("http:");
  const fix = isDowngrade ? keep : `${keep}; if you trust the other origin, ${allow}`;
  return new CrossOriginError(url, `${refused}: it is on another origin than ${home}; ${fix}`);
}

export class OriginRule {
  readonly #home: string | undefined;
  readonly #allowed: ReadonlySet<string>;
  readonly #keepsOrigin: boolean;

  constructor(home: string | undefined, { allowOrigins, keepOrigin }: OriginOptions) {
    this.#home = home;
    this.#allowed = readOrigins(allowOrigins);
    this.#keepsOrigin = keepOrigin === true;
  }

  /** The URL to request for `url`. Throws if the request may go nowhere. */
  admit(url: string, way: "link" | "redirect"): string {
    const origin = httpOrigin(url);
    if (origin !== undefined && (origin === this.#home || this.#allowed.has(origin))) return url;
    if (origin === undefined || this.#home === undefined || !this.#keepsOrigin) throw refusal(url, way, this.#home);
    const { pathname, search, hash } = new URL(url);
    return this.#home + pathname + search + hash;
  }
}

// The one record: a request and its response, as far as the input tells of them.

import type { Page } from "../../html/page.ts";
import { defaultContext } from "../../link/context.ts";
import { isAbsolute, resolveAgainst, withoutFragment } from "../../link/resolve.ts";

/**
 * How the input holds it. A `message` has the response's own head, as in a HAR, a WARC or a dump. A `log` has what a
 * server chose to write down. A `document` is a body of links, such as a linkset, and has no head.
 */
export type ExchangeKind = "message" | "log" | "document";

export interface Exchange {
  readonly kind: ExchangeKind;
  readonly file: string;
  /** The number of its line, entry or record, from 1. */
  readonly record: number;
  /** The lines of the Link field, with the format's escapes undone. */
  readonly values: readonly string[];
  /** Whether it is a later part of a document that is too large to hand over whole. */
  readonly isContinued: boolean;
  /** The request's URL or path, as the input gives it. */
  readonly url: string | undefined;
  /** The request's host and port, where the input names them apart from `url`. */
  readonly host: string | undefined;
  readonly method: string | undefined;
  readonly status: number | undefined;
  /** When the response was made, in milliseconds since 1970. */
  readonly time: number | undefined;
  /** Those that were asked for, under names such as `request.origin` and `response.content-type`. */
  readonly headers: ReadonlyMap<string, string>;
  /** The absolute URL of the request, or else the user's base. */
  readonly base: string | undefined;
  readonly context: string | null;
  /** Whether the answer to the request is still to come, as after a 103 or the opening of a tunnel. */
  readonly isInterim: boolean;
  /** The bytes of a message's head, as HTTP/1.1 would write it, if that was asked for. */
  readonly headSize: number | undefined;
  /** Its HTML, if that was asked for and recorded. */
  readonly page: Page | undefined;
}

type Facts = Pick<Exchange, "isContinued" | "url" | "host" | "method" | "status" | "time" | "headSize" | "page">;

/** What a reader has found so far. It may leave out what the job does not need. */
export type Draft = { -readonly [Name in keyof Facts]?: Facts[Name] | undefined } & {
  headers?: Map<string, string> | undefined;
};

/** A message's context depends on it, so its readers always look for it. */
export const CONTENT_LOCATION = "response.content-location";

export const CONTENT_TYPE = "response.content-type";
export const CONTENT_CODING = "response.content-encoding";
export const TRANSFER_CODING = "response.transfer-encoding";

const NO_HEADERS: ReadonlyMap<string, string> = new Map();

/** Adds a field line. Repeated lines are joined. */
export function addHeader(draft: Pick<Draft, "headers">, name: string, value: string): void {
  draft.headers ??= new Map();
  const earlier = draft.headers.get(name);
  // It names one resource, so a second line cannot add to it.
  if (earlier === undefined || name !== CONTENT_LOCATION)
    draft.headers.set(name, earlier ? `${earlier}, ${value}` : value);
}

/** After a 101 the connection speaks another protocol, so no other response follows. */
export const isInterimStatus = (status: number | undefined): boolean =>
  status !== undefined && status >= 100 && status < 200 && status !== 101;

/** The request's own URL if that is absolute, or else its path against the user's base. */
function baseOf(url: string | undefined, userBase: string | undefined): string | undefined {
  if (url === undefined) return userBase;
  if (isAbsolute(url)) return url;
  if (userBase === undefined || url[0] !== "/") return userBase;
  // In a request line `//a` is a path, and names no host.
  return resolveAgainst("/", userBase).slice(0, -1) + url;
}

/** Makes the record. It alone decides the base, the context and what is an interim response. */
export function finish(
  kind: ExchangeKind,
  file: string,
  record: number,
  values: readonly string[],
  draft: Draft,
  userBase: string | undefined,
): Exchange {
  const { url, host, method, status, time, headSize, page, headers = NO_HEADERS, isContinued = false } = draft;
  const base = baseOf(url, userBase);
  const isMessage = kind === "message";
  // A log seldom has all that RFC 9110 needs to name the context, so there it is the base.
  const context = isMessage
    ? defaultContext({ url: base, method, status, contentLocation: headers.get(CONTENT_LOCATION) })
    : base === undefined
      ? null
      : withoutFragment(base);
  const isInterim = isInterimStatus(status) || (isMessage && method === "CONNECT");
  return {
    kind,
    file,
    record,
    values,
    isContinued,
    url,
    host,
    method,
    status,
    time,
    headers,
    base,
    context,
    isInterim,
    headSize,
    page,
  };
}

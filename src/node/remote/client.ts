// Sends requests: with the user's headers only where they belong, and along redirects.

import manifest from "../../../package.json" with { type: "json" };
import { decodeBytes } from "../../ingest/bytes.ts";
import { type Connection, connect } from "./connection.ts";
import { FetchError, toFetchError } from "./failures.ts";
import { privateHostError } from "./hosts.ts";
import { getHttp1 } from "./http1.ts";
import type { Session } from "./http2.ts";
import type { Reply, RequestHeaders } from "./reply.ts";
import { inTime } from "./timeout.ts";
import { basicAuthorization, type FetchOptions, pageName, toHttpUrl } from "./urls.ts";

const USER_AGENT = `Mozilla/5.0 (compatible; linkwire/${manifest.version})`;

/** As in browsers (Fetch, "HTTP-redirect fetch"). */
const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_SESSIONS = 16;

export interface Request {
  readonly url: URL;
  /** Our own, which may be recorded. */
  readonly headers: RequestHeaders;
  readonly offersHttp2: boolean;
  readonly isPublicOnly: boolean;
}

export interface Answer extends Reply {
  readonly url: URL;
  /** The headers that were sent, without any that the user gave. */
  readonly sent: RequestHeaders;
  /** When the request began, in milliseconds since 1970. */
  readonly time: number;
  /** Whether it came from a public host. */
  readonly isPublic: boolean;
}

/** The request that a redirect asks for. After a public host, no private one may follow. */
export function redirectOf(request: Request, { head, isPublic }: Pick<Answer, "head" | "isPublic">): Request {
  const url = toHttpUrl(decodeBytes(head.get("location") ?? ""), request.url);
  if (!url) throw new FetchError("it redirects to what is not an http:// or https:// URL");
  if (url.origin === request.url.origin) {
    url.username ||= request.url.username;
    url.password ||= request.url.password;
  }
  return { ...request, url, isPublicOnly: request.isPublicOnly || isPublic };
}

export class Client {
  readonly options: FetchOptions;
  readonly timeout: number;
  readonly signal: AbortSignal | undefined;
  readonly #sessions = new Map<string, Session>();
  /** Connections that may turn out to be HTTP/2, and so to serve those who wait for them. */
  readonly #opening = new Map<string, Promise<unknown>>();
  readonly #publicOrigins = new Set<string>();

  constructor(options: FetchOptions, signal?: AbortSignal) {
    this.options = options;
    this.timeout = options.timeout;
    this.signal = signal;
  }

  /** One request. It resolves with the head, which must come whole within the timeout. */
  async get(request: Request): Promise<Answer> {
    const { url } = request;
    const authorization = basicAuthorization(url);
    const secret = {
      ...(authorization && { authorization }),
      ...(this.options.origins.has(url.origin) && this.options.headers),
    };
    const own = Object.entries({ "user-agent": USER_AGENT, ...request.headers });
    const sent = Object.fromEntries(own.filter(([name]) => !Object.hasOwn(secret, name)));
    // The range of a resumed file is worked out from any that the user asked for.
    const headers = { ...sent, ...secret, ...(request.headers.range && { range: request.headers.range }) };
    const time = Date.now();
    const giveUp = new AbortController();
    try {
      return { ...(await inTime(this.#send(request, headers, giveUp.signal), this)), url, sent, time };
    } catch (error) {
      giveUp.abort();
      throw toFetchError(error);
    }
  }

  /** Gives the first answer that is no redirect. `ask` makes each request, and so may record or repeat it. */
  async follow(first: Request, ask = (request: Request) => this.get(request)): Promise<Answer> {
    const visited: string[] = [];
    for (let request = first; ; ) {
      const answer = await ask(request).catch((error: unknown) => {
        if (error instanceof FetchError && request !== first)
          error.message = `it redirects to ${request.url.origin}${request.url.pathname}: ${error.message}`;
        throw error;
      });
      if (!REDIRECTS.includes(answer.head.status) || answer.head.get("location") === undefined) return answer;
      answer.body.close();
      visited.push(request.url.href);
      request = redirectOf(request, answer);
      if (visited.includes(request.url.href))
        throw new FetchError(`a redirect loop leads back to ${pageName(request.url)}`);
      if (visited.length > MAX_REDIRECTS)
        throw new FetchError(`a redirect loop: there are over ${MAX_REDIRECTS} redirects`);
    }
  }

  /** What to tell the user if their URL has led to another origin. */
  noticeOf(from: URL, { url: { origin } }: Answer): string | undefined {
    if (origin === from.origin) return undefined;
    const isWithheld = Object.keys(this.options.headers).length > 0 && !this.options.origins.has(origin);
    return `it redirects to another origin, ${origin}, which was followed${isWithheld ? " without --header" : ""}`;
  }

  async #send(request: Request, headers: RequestHeaders, signal: AbortSignal): Promise<Reply & { isPublic: boolean }> {
    const { url, offersHttp2 } = request;
    const { origin } = url;
    // A name that was public once may not turn private, as its owner could make it do between two requests.
    const isPublicOnly = request.isPublicOnly || this.#publicOrigins.has(origin);
    const mayShare = offersHttp2 && url.protocol === "https:";
    if (mayShare && this.#opening.has(origin)) await this.#opening.get(origin);
    const kept = mayShare ? this.#sessions.get(origin) : undefined;
    const opening = kept?.isOpen ? kept : this.#open(url, isPublicOnly, offersHttp2, signal);
    if (mayShare && opening instanceof Promise) {
      const forget = (): boolean => this.#opening.delete(origin);
      this.#opening.set(origin, opening.then(forget, forget));
    }
    const way = await opening;
    const { isPublic } = way;
    if (isPublicOnly && !isPublic) throw privateHostError();
    const reply = "socket" in way ? getHttp1(way, url, headers, signal) : way.get(url, headers, signal);
    return { ...(await reply), isPublic };
  }

  async #open(
    url: URL,
    isPublicOnly: boolean,
    offersHttp2: boolean,
    signal: AbortSignal,
  ): Promise<Connection | Session> {
    const connection = await connect(url, isPublicOnly, { offersHttp2, signal });
    if (connection.isPublic) this.#publicOrigins.add(url.origin);
    if (!connection.isHttp2) return connection;
    const session = new (await import("./http2.ts")).Session(connection, url.origin);
    this.#keep(url.origin, session);
    return session;
  }

  #keep(origin: string, session: Session): void {
    const stale =
      this.#sessions.has(origin) || this.#sessions.size < MAX_SESSIONS ? origin : [...this.#sessions.keys()][0];
    this.#sessions.get(stale)?.close();
    this.#sessions.delete(stale);
    this.#sessions.set(origin, session);
  }
}

// Follows what a dump shows of the requests, to know each response's URL and method.

import { isAbsolute, resolveAgainst } from "../../../link/resolve.ts";
import { decodeBytes } from "../../bytes.ts";
import type { ReaderOptions } from "../../reader.ts";
import { addHeader, type Draft, isInterimStatus } from "../../record/exchange.ts";
import type { Needs } from "../../record/needs.ts";
import { wantedHeader } from "../http-head.ts";
import { FIELD_LINE } from "./lines.ts";

export const REQUEST_LINE = /^([A-Z][A-Z-]{2,19}) (\S+) HTTP\/(\d)(?:\.\d)?$/;
/** What wget prints before each request, retries included. */
export const WGET_REQUEST = /^--((?:\d{4}-\d\d-\d\d )?\d\d:\d\d:\d\d)-- +(?:\([^)]*\) +)?(https?:\/\/\S+)/;
/** A command, as in a transcript of a terminal or of `sh -x`. */
export const COMMAND = /^(?:\S{0,80} ?[$%#+]) (?:curl|wget) /;

/** What ModSecurity logs before each request: the time, an id, and the address and port of each end. */
export const CONNECTION = /^\[(\d\d\/\w{3}\/\d{4}:[^\]]{8,30})\] \S+ \S+ \d+ \S+ (\d+)$/;

const MAX_HOSTS = 1000;

export class Requests {
  method: string | undefined;
  /** When the request began, if the dump says so. */
  time: string | undefined;
  /** Those of the request that the job asks for. */
  headers: Draft["headers"];
  #url: string | undefined;
  readonly #needs: Needs;
  readonly #options: ReaderOptions;
  /** The path and version of a request whose Host is still to come. */
  #path: string | undefined;
  #version = 1;
  /** Of the connection that was just made. */
  #scheme: string | undefined;
  /** For connections that are used again. */
  readonly #schemes = new Map<string, string>();
  /** The URL of the next request: as a command names it, or as a redirect that seems to be followed. */
  #expected: string | undefined;

  constructor(options: ReaderOptions, needs: Needs) {
    this.#needs = needs;
    this.#options = options;
  }

  get url(): string | undefined {
    return this.#url ?? this.#path ?? this.#expected;
  }

  /** A line of `curl -v` that starts with `*`. */
  note(text: string): void {
    const url = /^Issue another request to this URL: '(.*)'/.exec(text)?.[1];
    const scheme = /\[:scheme: (https?)\]/.exec(text)?.[1];
    if (url) this.#expected = decodeBytes(url);
    else if (scheme) this.#scheme = scheme;
    else if (/^(?:SSL connection|TLSv?[\d. ]|ALPN|schannel:|Server certificate)/.test(text)) this.#scheme = "https";
    else if (/^ *Trying /.test(text)) this.#scheme = "http";
    else if (/^Connected to /.test(text)) this.#scheme ??= / port 443\b/.test(text) ? "https" : "http";
  }

  /** A request line, as matched by `REQUEST_LINE`. */
  start([, method, target, version]: RegExpExecArray): void {
    const text = decodeBytes(target);
    this.method = method;
    this.headers = undefined;
    this.#version = Number(version);
    this.#path = text[0] === "/" ? text : undefined;
    this.#url = method !== "CONNECT" && isAbsolute(text) ? text : undefined;
  }

  field(line: string): void {
    const field = this.#needs.headers.length > 0 ? FIELD_LINE.exec(line) : null;
    const name = field && wantedHeader(this.#needs, "request", field[1]);
    if (name && (this.headers?.get(name)?.length ?? 0) < this.#options.maxLength)
      addHeader(this, name, decodeBytes(line.slice(field[0].length)).trim());
    const host = /^host:\s*([^\s/]+)/i.exec(line)?.[1];
    if (host === undefined || this.#path === undefined) return;
    const scheme = this.#schemeOf(host);
    if (this.#schemes.size === MAX_HOSTS) this.#schemes.clear();
    if (host.length < 300) this.#schemes.set(host, scheme);
    this.#scheme = undefined;
    this.#url = `${scheme}://${decodeBytes(host)}${this.#path}`;
  }

  #schemeOf(host: string): string {
    const schemeIn = (url = ""): string | undefined => {
      const [, scheme, authority] = /^(https?):\/\/(?:[^/?#@]*@)?([^/?#]*)/.exec(url) ?? [];
      return authority === host ? scheme : undefined;
    };
    const shown = schemeIn(this.#expected) ?? this.#scheme ?? this.#schemes.get(host);
    const given = this.#options.scheme ?? schemeIn(this.#options.base);
    return shown ?? given ?? (this.#version > 1 || host.endsWith(":443") ? "https" : "http");
  }

  /** A request that wget announces, as matched by `WGET_REQUEST`. */
  named([, time, url]: RegExpExecArray): void {
    this.time = time;
    this.#url = this.#expected = decodeBytes(url);
  }

  /** A connection, as matched by `CONNECTION`. */
  connected([, time, port]: RegExpExecArray): void {
    this.time = time;
    this.#scheme = port === "443" ? "https" : undefined;
  }

  command(line: string): void {
    const urls = line.match(/(?<=\s['"]?)https?:\/\/[^\s'"]+/g) ?? [];
    const method = /\s(?:-[a-zA-Z]*X ?|--request |--method[= ])['"]?([A-Z]+)/.exec(line)?.[1];
    this.forget();
    this.time = undefined;
    this.method = method ?? (/\s(?:-d|-F|--data\S*|--json|--form|--post-\S+)\s/.test(line) ? "POST" : undefined);
    if (urls.length === 1) this.#expected = decodeBytes(urls[0]);
  }

  /** Moves on after a response. */
  answered(status: number | undefined, location: string | undefined): void {
    if (isInterimStatus(status)) return;
    const { method } = this;
    const from = this.url !== undefined && isAbsolute(this.url) ? this.url : this.#options.base;
    // A tunnel's answer comes before that of the request itself.
    if (method === "CONNECT") {
      this.method = undefined;
      return;
    }
    this.forget();
    if (location === undefined || status === undefined || ![301, 302, 303, 307, 308].includes(status)) return;
    const url = from === undefined ? location : resolveAgainst(location, from);
    // The limit keeps a chain of relative redirects from growing without end.
    if (isAbsolute(url) && url.length <= 65536) this.#expected = url;
    if (status >= 307) this.method = method;
  }

  /** curl prints no body for a redirect that it follows. */
  sawBody(): void {
    this.#expected = undefined;
  }

  forget(): void {
    this.headers = undefined;
    this.method = undefined;
    this.#url = undefined;
    this.#path = undefined;
    this.#expected = undefined;
  }
}

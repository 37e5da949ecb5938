// What the parts of a log's record come to. Readers offer texts, and the best one for each slot is kept.

import { isAbsolute } from "../../link/resolve.ts";
import { parseTime } from "../time.ts";
import { addHeader, type Draft } from "./exchange.ts";
import type { Needs } from "./needs.ts";
import {
  HOST_SLOT,
  METHOD_SLOT,
  NO_SLOT,
  PATH_SLOT,
  PLAIN_SLOT,
  PORT_SLOT,
  QUERY_SLOT,
  SCHEME_SLOT,
  STATUS_SLOT,
  TARGET_SLOT,
  TIME_SLOT,
  TLS_SLOT,
  URL_SLOT,
} from "./slot-numbers.ts";

export interface Meaning {
  readonly slot: number;
  /** Of several values for one slot, the highest rank wins. */
  readonly rank: number;
  /** The number of the open slot that it fills as well, as in `Needs.headers`. */
  readonly header?: number | undefined;
  /** For a path that may be logged without its first "/". */
  readonly mayLackSlash?: boolean | undefined;
}

export const NO_MEANING: Meaning = { slot: NO_SLOT, rank: 0 };

export const hasMeaning = ({ slot, header }: Meaning): boolean => slot !== NO_SLOT || Boolean(header);

/** How servers write that there is no value. */
export const isBlank = (text: string): boolean => text === "" || text === "-" || text === "(null)";

const DATE_LENGTH = "2026-03-02".length;
const REQUEST_LINE = /^([A-Z]+) ([^ ]+)/;

/** Whether a text can fill the slot. */
const FITS: Readonly<Record<number, (text: string) => boolean>> = {
  [PATH_SLOT]: (text) => text[0] === "/" || text === "*" || isAbsolute(text) || REQUEST_LINE.test(text),
  [QUERY_SLOT]: (text) => !text.includes(" "),
  [SCHEME_SLOT]: (text) => /^[a-z][a-z\d+.-]*:?$/i.test(text),
  // "_" names a server that takes any host.
  [HOST_SLOT]: (text) => text !== "_" && !/[\s/?#@\\]/.test(text),
  [PORT_SLOT]: (text) => /^\d{1,5}$/.test(text),
  [STATUS_SLOT]: (text) => /^\d{3}$/.test(text),
  [TIME_SLOT]: (text) => parseTime(text) !== undefined,
  // A `method` in lowercase is as often the name of a function.
  [METHOD_SLOT]: (text) => /^(?:[A-Z][A-Z-]*|get|head|post|put|patch|delete|options)$/.test(text),
};

export class Slots {
  readonly #texts: (string | undefined)[] = [];
  readonly #ranks: number[] = [];
  /** A time of day, for a date that is logged apart from it. */
  #clock: string | undefined;
  /** By their numbers. */
  #headers: (string | undefined)[] | undefined;

  /** `isFurther` is for another line of a header. Otherwise the first text for a header holds. */
  offer({ slot, rank, header, mayLackSlash }: Meaning, text: string, isFurther = false): void {
    if (isBlank(text)) return;
    if (header) {
      this.#headers ??= [];
      const earlier = this.#headers[header];
      this.#headers[header] = earlier === undefined ? text : isFurther ? `${earlier}, ${text}` : earlier;
    }
    if (slot === TIME_SLOT && /^\d\d?:\d\d/.test(text)) this.#clock ??= text;
    if (rank <= (this.#ranks[slot] ?? 0)) return;
    const fits = FITS[slot]?.(text) ?? true;
    if (!fits && !mayLackSlash) return;
    this.#texts[slot] = fits ? text : `/${text}`;
    this.#ranks[slot] = rank;
  }

  get(slot: number): string | undefined {
    return this.#texts[slot];
  }

  /** assembly/scanner/response.ts gives the same answers. `scheme` is for a record that names none. */
  toDraft(needs: Needs, scheme: string | undefined): Draft {
    const status = this.get(STATUS_SLOT);
    const host = this.#host(scheme);
    const draft: Draft = {
      url: this.#url(host, scheme),
      host,
      method: needs.method ? this.#method() : undefined,
      status: status === undefined ? undefined : Number(status),
      time: needs.time ? this.#time() : undefined,
      headers: undefined,
    };
    for (const [number, text] of this.#headers?.entries() ?? [])
      if (text !== undefined) addHeader(draft, needs.headers[number - 1], text);
    return draft;
  }

  #time(): number | undefined {
    const text = this.get(TIME_SLOT);
    return parseTime(this.#clock && text?.length === DATE_LENGTH && text[4] < "0" ? `${text} ${this.#clock}` : text);
  }

  #loggedScheme(): string | undefined {
    const implied = this.get(PLAIN_SLOT) && (this.get(TLS_SLOT) ? "https" : "http");
    return this.get(SCHEME_SLOT)?.replace(":", "").toLowerCase() ?? implied;
  }

  #host(assumedScheme: string | undefined): string | undefined {
    const host = this.get(HOST_SLOT);
    const port = this.get(PORT_SLOT);
    if (!host || !port || /:\d+$/.test(host)) return host;
    const scheme = this.#loggedScheme();
    // Where the user says https and the log says port 80, a proxy has ended the TLS.
    const isDefault = port === "80" ? scheme !== "https" : port === "443" && (scheme ?? assumedScheme) !== "http";
    return isDefault ? host : `${host}:${port}`;
  }

  /** Absolute if the log gives all of it, and else the path. A scheme is never guessed. */
  #url(host: string | undefined, assumedScheme: string | undefined): string | undefined {
    const whole = this.get(URL_SLOT) === undefined ? this.get(TARGET_SLOT) : undefined;
    const written = this.get(URL_SLOT) ?? whole ?? this.get(PATH_SLOT);
    let url = written && (REQUEST_LINE.exec(written)?.[2] ?? written);
    if (url?.[0] !== "/") return url;

    const query = this.get(QUERY_SLOT);
    if (query && whole === undefined && url === written && !url.includes("?")) url += query.replace(/^\??/, "?");
    const scheme = this.#loggedScheme() ?? assumedScheme;
    return scheme && host ? `${scheme}://${host}${url}` : url;
  }

  #method(): string | undefined {
    for (let slot = URL_SLOT; slot <= PATH_SLOT; slot++) {
      const method = REQUEST_LINE.exec(this.get(slot) ?? "")?.[1];
      if (method) return method;
    }
    return this.get(METHOD_SLOT)?.toUpperCase();
  }
}

import { Link } from "../../link/link.ts";
import { Links } from "../../link/links.ts";
import { type Field, fieldNamed, type Row } from "../fields.ts";
import type { Sink, Visit } from "../sink.ts";
import { formatTime } from "../time.ts";

/** A line, entry or response that has a Link field. */
export interface LogRecord {
  /** The path as given, or `-`. */
  readonly file: string;
  /** 1-based. A linkset is record 1, and a large one comes in several parts. */
  readonly record: number;
  readonly links: Links;
  /** The request's URL or path, where the input gives it. */
  readonly url: string | undefined;
  readonly status: number | undefined;
  /** When the response was made, as in `2026-03-02T01:30:00.000Z`, where the input gives it. */
  readonly time: string | undefined;
  /** The fields that the option `fields` names. One that the input does not have is `null`. */
  readonly fields?: Readonly<Record<string, string | number | null>>;
}

/** Makes `Link` objects. */
export class LinkObjectSink implements Sink<LogRecord[]> {
  readonly fields: readonly Field[];
  readonly keepsText = true;
  readonly #asked: readonly Field[] | undefined;
  readonly #batch: LogRecord[] = [];
  #links: Link[] = [];

  /** Throws a `TypeError` for a name that is no field of a record. */
  constructor(names?: readonly string[]) {
    this.#asked = names?.map(fieldNamed);
    const ofLink = this.#asked?.find(({ name, isOfResponse }) => !isOfResponse && name !== "link.source");
    if (ofLink) throw new TypeError(`${ofLink.name} is a field of each link; read it from the record's links`);
    this.fields = [...["url", "status", "time"].map(fieldNamed), ...(this.#asked ?? [])];
  }

  link({ target, href, rel, anchor, context, params, exchange }: Row): void {
    this.#links.push(new Link(target, href, rel, anchor, context, params, exchange.base));
  }

  record({ row, problems }: Visit): void {
    if (this.#links.length === 0 && problems.length === 0) return;
    const { file, record, url, status, time } = row.exchange;
    const links = new Links(this.#links, [...problems]);
    const found = { file, record, links, url, status, time: time === undefined ? undefined : formatTime(time) };
    const cells = this.#asked?.map(({ name, value }) => [name, value(row) ?? null]);
    this.#batch.push(cells ? { ...found, fields: Object.fromEntries(cells) } : found);
    this.#links = [];
  }

  /** The records since the last call. */
  snapshot(): LogRecord[] {
    return this.#batch.splice(0);
  }
}

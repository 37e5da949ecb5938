import { Link } from "../../link/link.ts";
import { Links } from "../../link/links.ts";
import { fieldNamed, type Row } from "../fields.ts";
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
}

/** Makes `Link` objects. */
export class LinkObjectSink implements Sink<LogRecord[]> {
  readonly fields = ["url", "status", "time"].map(fieldNamed);
  readonly keepsText = true;
  readonly #batch: LogRecord[] = [];
  #links: Link[] = [];

  link({ target, href, rel, anchor, context, params, base }: Row): void {
    this.#links.push(new Link(target, href, rel, anchor, context, params, base));
  }

  record({ row: { file, record, url, status, time }, problems }: Visit): void {
    if (this.#links.length === 0 && problems.length === 0) return;
    const links = new Links(this.#links, [...problems]);
    this.#batch.push({ file, record, links, url, status, time: time === undefined ? undefined : formatTime(time) });
    this.#links = [];
  }

  /** The records since the last call. */
  finish(): LogRecord[] {
    return this.#batch.splice(0);
  }
}

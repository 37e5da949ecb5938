// Hands the responses that a log's lines tell of to the sink.

import { encodeBytes } from "../../bytes.ts";
import { deliver, logRecord, type ReaderOptions, type RecordSink, type Response } from "../../reader.ts";
import { STATUS_SLOT, TIME_SLOT } from "../../scanner/memory.ts";
import { requestOf, type Slots } from "../../slots.ts";
import { parseTime } from "../../time.ts";
import { fieldNamed, toStatus } from "../http-head.ts";

/** What a wrapper tells of the line inside it. */
export interface Outer {
  depth: number;
  time?: number | undefined;
  /** The request, which only a raw head takes over: around a log's line, a host or a path is the collector's. */
  response?: Response | undefined;
  /** Whether a bare value would be an application's text, and no record. */
  refusesValues?: boolean;
}

/** A raw head, with or without its status line. */
export const HEAD = /^HTTP\/[\d.]+ \d{3}|(?:^|\n)link:/i;
const linkLines = fieldNamed("link");
const dateLines = fieldNamed("date");

export class Responses {
  /** The number of the line at hand. */
  number = 0;
  /** How many have been found, with or without a Link field. */
  count = 0;
  readonly sink: RecordSink;
  readonly options: ReaderOptions;

  constructor(sink: RecordSink, options: ReaderOptions) {
    this.sink = sink;
    this.options = options;
  }

  describe(slots: Slots, outer: Outer): Response {
    const status = slots.get(STATUS_SLOT);
    return {
      ...requestOf(slots, this.options.scheme),
      status: status === undefined ? undefined : Number(status),
      time: this.sink.needs.time ? (parseTime(slots.get(TIME_SLOT)) ?? outer.time) : undefined,
    };
  }

  add(values: string[], response: Response): void {
    this.count++;
    if (values.length > 0 || this.sink.needs.everyResponse)
      deliver(this.sink, logRecord(this.number, values, response, this.options));
  }

  addHead(text: string, { response, time }: Outer): void {
    const head = `\n${encodeBytes(text).split(/\r?\n\r?\n/, 1)[0]}`;
    // Only a response's head counts.
    if (/^\n[A-Z]+ \S+ HTTP\//.test(head)) return;
    const status = toStatus(/^\nHTTP\/\S+( \d+)/.exec(head)?.[1]) ?? response?.status;
    this.add(linkLines(head), { ...response, status, time: response?.time ?? parseTime(dateLines(head)[0]) ?? time });
  }
}

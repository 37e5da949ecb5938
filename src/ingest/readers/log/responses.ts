// Hands the responses that a log's lines tell of over.

import { replaceAll } from "../../../engine/text.ts";
import { encodeBytes } from "../../bytes.ts";
import { deliver, type ReaderOptions, type Recorder } from "../../reader.ts";
import type { Draft } from "../../record/exchange.ts";
import type { Slots } from "../../record/slots.ts";
import { parseTime } from "../../time.ts";
import { headerReader, headersReader, toStatus } from "../http-head.ts";

/** What a wrapper tells of the line inside it. */
export interface Outer {
  depth: number;
  time?: number | undefined;
  /** The request, which only a raw head takes over: around a log's line, a host or a path is the collector's. */
  response?: Draft | undefined;
  /** Whether a bare value would be an application's text, and no record. */
  refusesValues?: boolean;
  /** Whether `--field` named a string around it, and so names nothing inside. */
  isNamed?: boolean;
}

/** A raw head, with or without its status line, or as `curl -v` shows it. */
export const HEAD = /^HTTP\/[\d.]+ \d{3}|(?:^|\n)(?:< )?link:/i;
const MAX_HEADS = 64;
const linkLines = headerReader("link");
const dateLines = headerReader("date");

/** curl marks what it receives with "<". */
const receivedLine = (line: string): string => (/^<(?:[ \r\n]|$)/.test(line) ? line.replace(/^< ?/, "") : "");

/** Adds the headers that a draft lacks from the record around it. */
export function withHeadersOf(around: Draft | undefined, draft: Draft): Draft {
  return around?.headers ? { ...draft, headers: new Map([...around.headers, ...(draft.headers ?? [])]) } : draft;
}

export class Responses {
  /** The number of the line at hand. */
  number = 0;
  /** How many have been found, with or without a Link field. */
  count = 0;
  readonly recorder: Recorder;
  readonly options: ReaderOptions;
  readonly #addHeaders: ReturnType<typeof headersReader>;

  constructor(recorder: Recorder, options: ReaderOptions) {
    this.recorder = recorder;
    this.options = options;
    this.#addHeaders = headersReader(recorder.needs, "response");
  }

  describe(slots: Slots, outer: Outer): Draft {
    const draft = slots.toDraft(this.recorder.needs, this.options.scheme);
    if (this.recorder.needs.time) draft.time ??= outer.time;
    return draft;
  }

  add(values: string[], draft: Draft): void {
    this.count++;
    deliver(this.recorder, "log", this.number, values, draft);
  }

  /** Interim heads and redirects may come before the last head. */
  addHead(text: string, { response, time }: Outer): void {
    const bytes = encodeBytes(text);
    const received = /^< link:/im.test(bytes) ? replaceAll(bytes, /[^\n]+\n?|\n/g, receivedLine) : undefined;
    let known = response;
    for (const [index, block] of (received ?? bytes).split(/\r?\n\r?\n/, MAX_HEADS).entries()) {
      const head = `\n${block}`;
      const own = toStatus(/^\nHTTP\/\S+( \d+)/.exec(head)?.[1]);
      // Only a response's head counts.
      if (index > 0 ? own === undefined : /^\n[A-Z]+ \S+ HTTP\//.test(head)) return;
      const status = own ?? known?.status;
      const values = linkLines(head);
      const isInterim = own !== undefined && (own < 200 || /^.* connection established/i.test(block));
      const draft = {
        ...known,
        status,
        time: response?.time ?? parseTime(dateLines(head)[0]) ?? time,
        headers: undefined,
      };
      this.#addHeaders(head, draft);
      if (values.length > 0 || !isInterim) this.add(values, withHeadersOf(known, draft));
      if (isInterim) continue;
      // Anything else that follows is a body.
      if (own === undefined || own < 300 || own > 399) return;
      known = undefined;
    }
  }
}

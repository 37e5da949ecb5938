// Container runtimes cut a long line into parts, and log each as a line. This joins them again.

import { allOf } from "../producers/index.ts";
import type { Envelope, PartMarks } from "../producers/producer.ts";
import { findClosingQuote } from "./quoted.ts";

/** A logged line: `head + body + tail`. Its line is the bodies of a stream up to the last part. */
interface LinePart {
  stream: string;
  head: string;
  body: string;
  tail: string;
  isLast: boolean;
}

const CRI = /^(\d{4}-\S{1,35} (std(?:out|err)) )([FP])(?::\S*)?(?: |$)/;
const SIGN = /<|rel=|\\u003c|link/i;

/** The least that a container runtime cuts a long line to. A shorter line without a sign is never taken for a part. */
export const MIN_PART_LENGTH = 8192;

/** Takes a line of its own kind apart. `isOpen` says that it may go on with an earlier one. */
type Splitter = (line: string, isOpen: boolean) => LinePart | undefined;

/** CRI, the logging format of Kubernetes, tags a line F or, if more follows, P. */
const splitTagged: Splitter = (line) => {
  const [whole, start, stream, tag] = CRI.exec(line) ?? [];
  return whole
    ? { stream, head: `${start}F `, body: line.slice(whole.length), tail: "", isLast: tag === "F" }
    : undefined;
};

/** An envelope keeps the line feed in the last part. */
const envelopeSplitter =
  (envelope: Envelope): Splitter =>
  (line) => {
    const head = envelope.start;
    const end = line.startsWith(head) ? line.indexOf(envelope.end) : -1;
    const stream = end < head.length ? undefined : envelope.tail.exec(line.slice(end))?.[1];
    if (!stream) return undefined;
    let escapes = 0;
    while (line[end - 2 - escapes] === "\\") escapes++;
    const isLast = line[end - 1] === "n" && escapes % 2 === 1;
    return { stream: head + stream, head, body: line.slice(head.length, end), tail: line.slice(end), isLast };
  };

/** Whether a key stands in an object of headers or of a query, whose names a client chooses. */
function isClients(line: string, key: number): boolean {
  const open: boolean[] = [];
  for (let at = 0, name = ""; at < key; at++) {
    if (line[at] === '"') {
      const end = findClosingQuote(line, at + 1);
      [name, at] = [line.slice(at + 1, Math.min(end, at + 64)), end];
    } else if (line[at] === "{") open.push(/^req|header|query|params|cookie|body/i.test(name));
    else if (line[at] === "}") open.pop();
  }
  return open.includes(true);
}

/** A log shipper passes each part on as a record, with a mark. */
function markedSplitter(shippers: readonly PartMarks[]): Splitter {
  const marks = new Map(shippers.flatMap((shipper) => Object.entries(shipper.marks)));
  const anyMark = new RegExp([...marks].map(([key, values]) => `"${key}": ?"(?:${values.join("|")})"`).join("|"));
  const textKey = new RegExp(`"(?:${shippers.flatMap(({ textKeys }) => textKeys).join("|")})": ?"`);
  const streamKey = new RegExp(`"(?:${shippers.flatMap(({ streamKeys }) => streamKeys).join("|")})": ?"[^"]*"`, "g");
  return (line, isOpen) => {
    const mark = line[0] === "{" && anyMark.exec(line);
    if (!mark || isClients(line, mark.index)) return undefined;
    const [, name, , value] = mark[0].split('"');
    const isLast = value === marks.get(name)?.[1];
    const isPart = isOpen || (!isLast && (line.length >= MIN_PART_LENGTH || SIGN.test(line)));
    const key = isPart && textKey.exec(line);
    if (!key) return undefined;
    const start = key.index + key[0].length;
    const end = findClosingQuote(line, start);
    const [head, tail] = [line.slice(0, start), line.slice(end)];
    return { stream: `${(head + tail).match(streamKey)?.sort()}`, head, body: line.slice(start, end), tail, isLast };
  };
}

const SPLITTERS = [splitTagged, ...allOf("envelope").map(envelopeSplitter), markedSplitter(allOf("parts"))];

export function linePart(line: string, isOpen: boolean): LinePart | undefined {
  for (const split of SPLITTERS) {
    const part = split(line, isOpen);
    if (part) return part;
  }
  return undefined;
}

/** The length of CRI's prefix on a whole line, or 0. */
export const criEnd = (line: string): number =>
  line[4] === "-" ? (/^\d{4}-\S{1,35} std(?:out|err) F /.exec(line)?.[0].length ?? 0) : 0;

/** How far back an open line is looked for. Its parts are written one after another. */
const LOOKBACK_LINES = 32;

/** Whether a line seems to be open after these, which are given last first. Threads check it, so a miss costs only time. */
export function endsInsideLine(earlier: Iterable<string>): boolean {
  const closed = new Set<string>();
  let count = 0;
  for (const line of earlier) {
    const part = linePart(line, true);
    if (!part || ++count > LOOKBACK_LINES) return false;
    if (!part.isLast && !closed.has(part.stream)) return true;
    closed.add(part.stream);
  }
  return false;
}

export interface JoinedLine {
  /** The number of the line where it starts. */
  number: number;
  /** Absent if it outgrew the limit. */
  text: string | undefined;
}

export class LineJoiner {
  readonly #open = new Map<string, JoinedLine & { tail: string }>();
  readonly #maxLength: number;

  constructor(maxLength: number) {
    this.#maxLength = maxLength;
  }

  get isOpen(): boolean {
    return this.#open.size > 0;
  }

  /** Gives the line itself, or the one that it completes, or nothing if more must follow. */
  add(number: number, text: string): JoinedLine | undefined {
    const part = linePart(text, this.isOpen);
    // A whole JSON line is spared the copy. CRI's has no tail, and needs its tag made plain.
    if (!part || (part.isLast && !this.#open.has(part.stream) && part.tail !== "")) return { number, text };
    const line = this.#open.get(part.stream) ?? { number, text: part.head, tail: part.tail };
    const fits = line.text !== undefined && line.text.length + part.body.length <= this.#maxLength;
    line.text = fits ? line.text + part.body + (part.isLast ? line.tail : "") : undefined;
    if (part.isLast) this.#open.delete(part.stream);
    else this.#open.set(part.stream, line);
    return part.isLast ? line : undefined;
  }

  /** Forgets the open lines, and gives the numbers where they start. */
  abandon(): number[] {
    const numbers = [...this.#open.values()].map(({ number }) => number);
    this.#open.clear();
    return numbers;
  }
}

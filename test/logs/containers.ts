import { expect } from "vitest";
import { finish } from "../../src/ingest/record/exchange.ts";
import { NO_NEEDS } from "../../src/ingest/record/needs.ts";

/** Chunks in one reused buffer, as a file gives them, so that a reader that keeps one goes wrong. */
export function* cut(bytes, size) {
  const buffer = new Uint8Array(Math.min(size, bytes.length));
  for (let at = 0; at < bytes.length; at += size) {
    const part = bytes.subarray(at, at + size);
    buffer.set(part);
    yield buffer.subarray(0, part.length);
    buffer.fill(0);
  }
}

/** Stands between two parts of an input, where bytes were lost. */
export const GAP = Symbol("gap");

export function readOnce(format, parts, size, options) {
  const result = { records: [], damage: [], notices: [], count: 0 };
  const needs = { ...NO_NEEDS, status: true, ...options?.needs };
  const recorder = {
    needs,
    take(kind, record, values, draft) {
      const exchange = finish(kind, "f", record, values, draft, options?.base);
      if (!exchange.isInterim || !needs.everyResponse) result.records.push(exchange);
    },
    damage: (number, cause) => result.damage.push(`${number}: ${cause}`),
    notice: (message, number) => result.notices.push(number === undefined ? message : `${number}: ${message}`),
  };
  const reader = format.open(recorder, { maxLength: 16 << 20, ...options }, Buffer.from(parts[0]).subarray(0, 65_536));
  for (const part of parts) {
    if (part === GAP) reader.gap();
    else for (const chunk of cut(Buffer.from(part), size)) reader.push(chunk);
  }
  reader.end();
  return { ...result, count: reader.records };
}

/** Reads the input, or its parts, and checks that no chunk size changes the result. */
export function readAll(format, input, options = {}) {
  const parts = Array.isArray(input) ? input : [input];
  const whole = readOnce(format, parts, 1 << 30, options);
  for (const size of [1, 2, 3, 5, 16, 61, 1000, 65_536]) {
    expect(readOnce(format, parts, size, options), `in chunks of ${size}`).toEqual(whole);
  }
  return { ...whole, values: whole.records.map(({ record, values }) => [record, ...values]) };
}

export const crlf = (text) => text.replaceAll("\n", "\r\n");

/** One WARC record. `fields` adds to its header or overrides it, and `undefined` leaves a field out. */
export function warcRecord(type, block, fields = {}) {
  const all = { "WARC-Type": type, "Content-Length": Buffer.byteLength(block), ...fields };
  const lines = Object.entries(all).map(([name, value]) => (value === undefined ? "" : `${name}: ${value}\r\n`));
  return `WARC/1.1\r\n${lines.join("")}\r\n${block}\r\n\r\n`;
}

export const bids = (format, input) => format.bid(Buffer.from(input).subarray(0, 65_536), {}) > 0;

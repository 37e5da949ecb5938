// Every side by name, so that the process that times one can find it.

import * as httpLinkHeader from "./http-link-header.ts";
import * as hugoalh from "./hugoalh.ts";
import * as li from "./li.ts";
import * as linkwire from "./linkwire.ts";
import * as parseLinkHeader from "./parse-link-header.ts";
import { eachValue, type Reader, type Side } from "./side.ts";

const PARSERS = {
  linkwire: () => linkwire.load("auto"),
  "linkwire, TypeScript": () => linkwire.load("js"),
  "http-link-header": httpLinkHeader.load,
  "parse-link-header": parseLinkHeader.load,
  li: li.load,
  "@hugoalh/http-header-link": hugoalh.load,
} satisfies Record<string, () => Promise<Reader>>;

export type ParserName = keyof typeof PARSERS;
export const PARSER_NAMES = Object.keys(PARSERS) as ParserName[];

/** The least that any reader of lines must do. */
const copyAndFindNewlines: Side = async () => (samples) => {
  const bytes = linkwire.asLines(samples);
  const window = Buffer.alloc(65536);
  return (emit) => {
    let count = 0;
    for (let start = 0; start < bytes.length; start += window.length) {
      const filled = window.subarray(0, bytes.copy(window, 0, start));
      for (let at = filled.indexOf(10); at >= 0; at = filled.indexOf(10, at + 1)) count++;
    }
    emit(`${count}`, "lines");
  };
};

const OTHERS = {
  "scan, counting": linkwire.scanCounting("wasm"),
  "scan, counting, TypeScript": linkwire.scanCounting("js"),
  "scan, reading": linkwire.scanReading("wasm"),
  "scan, reading, TypeScript": linkwire.scanReading("js"),
  parseLines: linkwire.lines("wasm"),
  "parseLines, TypeScript": linkwire.lines("js"),
  "http-link-header, counting": httpLinkHeader.countNext,
  "copy and find newlines": copyAndFindNewlines,
  "format, links": linkwire.write("links"),
  "format, objects": linkwire.write("objects"),
  "format, collection": linkwire.write("collection"),
  "http-link-header, toString": httpLinkHeader.write,
  "compat/http-link-header": eachValue(async () =>
    httpLinkHeader.readerFor((await import("linkwire/compat/http-link-header")).default),
  ),
  "compat/parse-link-header": eachValue(async () =>
    parseLinkHeader.readerFor((await import("linkwire/compat/parse-link-header")).default),
  ),
} satisfies Record<string, Side>;

export type SideName = ParserName | keyof typeof OTHERS;

const isParser = (name: SideName): name is ParserName => name in PARSERS;

/** Only the parsers take a base. */
export function findSide(name: SideName, withBase = false): Side {
  return isParser(name) ? eachValue(PARSERS[name], withBase) : OTHERS[name];
}

// The formats of logs, as entries of the table of formats.

import type { Format } from "../../reader.ts";
import { access as accessLines, holdsLinkField } from "./access.ts";
import { jsonEntries } from "./json-entries.ts";
import { jsonl as jsonLines } from "./jsonl.ts";
import { type LineFormat, LineReader, sampleLines } from "./line-reader.ts";
import { lines as bareLines, startsValue } from "./lines.ts";

const NO_HEAD = new Uint8Array(0);

function toFormat({ name, whenEmpty, fit }: LineFormat, bid: (sample: string[]) => number): Format {
  return {
    name,
    whenEmpty,
    bid: (head) => bid(sampleLines(head)),
    isSplittable: () => true,
    open: (sink, options, head = NO_HEAD, linesBefore = 0) =>
      new LineReader(fit(sampleLines(head), options), sink, options, linesBefore),
  };
}

export const lines = toFormat(bareLines, (sample) => (sample.length === 0 || bareLines.detect(sample) ? 20 : 1));

export const access = toFormat(accessLines, (sample) => {
  if (accessLines.detect(sample)) return 60;
  // A log of the user's own layout may have few lines with the field, and nothing else that we know.
  return sample.filter(holdsLinkField).length > 2 * sample.filter(startsValue).length ? 5 : 0;
});

const jsonOnLines = toFormat(jsonLines, (sample) => (jsonLines.detect(sample) ? 60 : 0));

export const jsonl: Format = {
  ...jsonOnLines,
  bid: (head, options) => jsonEntries.bid(head, options) || jsonOnLines.bid(head, options),
  isSplittable: (head, options) => jsonEntries.bid(head, options) === 0,
  open: (sink, options, head = NO_HEAD, linesBefore = 0) =>
    (jsonEntries.bid(head, options) > 0 ? jsonEntries : jsonOnLines).open(sink, options, head, linesBefore),
};

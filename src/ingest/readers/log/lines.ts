// One field value on each line.

import { holdsNoValue } from "../../../bulk/line-splitter.ts";
import { decodeText } from "../../../engine/text.ts";
import { BARE_LINES } from "../../scanner/memory.ts";
import { type LineFormat, type LineLayout, mostly } from "./line-reader.ts";

const VALUE_START = /^[\s,]*(?:link:\s*)?(?:<(?!\d+>[^;])|&lt;|[^\s;"]+;\s*rel\s*=)/i;

const layout: LineLayout = {
  locator: { format: BARE_LINES },
  read(line) {
    const value = decodeText(line);
    return holdsNoValue(value) ? undefined : { values: [value] };
  },
};

export const startsValue = (line: string): boolean => VALUE_START.test(line);

export const lines: LineFormat = {
  name: "lines",
  detect: (sample) => mostly(sample, startsValue),
  fit: () => layout,
};

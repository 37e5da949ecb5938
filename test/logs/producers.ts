// The same two responses, as many servers, collectors and exports write them, and in some made-up shapes.

import { PRODUCERS } from "../../src/ingest/producers/index.ts";
import { LINE } from "../../src/ingest/producers/samples.ts";
import { REAL_COLLECTORS } from "./producer-collectors.ts";
import { MADE_UP_COLLECTORS, MADE_UP_SERVERS } from "./producer-made-up.ts";
import { record, text } from "./producer-parts.ts";
import { REAL_SERVERS } from "./producer-servers.ts";

export { RESPONSES } from "./producer-parts.ts";

/** What each producer that has a prefix puts before a line. */
export const PREFIXES = PRODUCERS.filter(({ prefix }) => prefix).map(({ name, sample }) => ({
  name,
  sample: sample.slice(0, -LINE.length),
}));

const marked = (shapes) =>
  Object.fromEntries(Object.entries(shapes).map(([name, shape]) => [`${name} (made up)`, shape]));

/** Each takes any line of a log, and gives a file. */
export const COLLECTORS = { ...REAL_COLLECTORS, ...marked(MADE_UP_COLLECTORS) };
export const LINES = { text: [text, "path"], JSON: [record, "url"] };

/** Each file, and how much of the request it tells: the `url`, that with its `port`, all but the scheme (`host`), the `path`, or `nothing` that is read. */
export const SERVERS = { ...REAL_SERVERS, ...marked(MADE_UP_SERVERS) };

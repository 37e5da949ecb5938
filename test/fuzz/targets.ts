import { bulk } from "./targets/bulk.ts";
import { codecs } from "./targets/codecs.ts";
import { engines } from "./targets/engines.ts";
import { files } from "./targets/files.ts";
import { grammar } from "./targets/grammar.ts";
import { inflate } from "./targets/inflate.ts";
import { clean, digests, logs } from "./targets/logs.ts";
import { neighbours } from "./targets/neighbours.ts";
import { repairs } from "./targets/repairs.ts";
import { writer } from "./targets/writer.ts";

/** Every target, for `npm run fuzz` and for the short round in fuzz.test.ts. */
export const TARGETS = [
  engines,
  grammar,
  neighbours,
  writer,
  bulk,
  repairs,
  logs,
  clean,
  digests,
  files,
  inflate,
  codecs,
];

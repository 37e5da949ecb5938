// Compiles each target of asconfig.json and embeds those that have a constant in src/generated, as text.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { Inliner } from "./inliner.mjs";

/**
 * The tokenizers are in hex, which can be read where there is no `atob`, and gzips smaller than base64.
 * @type {{ target: string, entry: string, constant?: string, encoding?: BufferEncoding }[]}
 */
const MODULES = [
  { target: "kernel", entry: "assembly/tokenizer/index.ts" },
  { target: "value", entry: "assembly/tokenizer/value.ts", constant: "VALUE", encoding: "hex" },
  { target: "bulk", entry: "assembly/tokenizer/bulk.ts", constant: "BULK", encoding: "hex" },
  { target: "inflate", entry: "assembly/inflate/index.ts" },
  { target: "inflate-scalar", entry: "assembly/inflate/index.ts" },
  { target: "zstd", entry: "assembly/zstd/index.ts" },
  { target: "zstd-scalar", entry: "assembly/zstd/index.ts" },
  { target: "scanner", entry: "assembly/scanner/index.ts", constant: "SCANNER", encoding: "base64" },
];

/**
 * What is never inlined, as paths below assembly/. V8 optimises a function as a whole once any part of it is hot,
 * and unrolls each small loop in it. So what most runs never call is kept out of the hot functions.
 */
const OUT_OF_LINE = [
  "bytes/skipBlankRun",
  "bytes/skipNonAscii",
  "zstd/fse/build",
  "zstd/literals/decodeFourStreams",
  "zstd/literals/readTree",
  "zstd/sequences/decodeShortOnes",
  "zstd/sequences/startSequences",
  "zstd/window/execute",
  "tokenizer/repairs/*",
  "scanner/cells/putEscaped",
  "scanner/cells/putLowercase",
  "scanner/cells/putCell",
  "scanner/cells/putOtherText",
  "scanner/cells/putSpan",
  "scanner/answers/findAnswer",
  "scanner/base/resolve",
  "scanner/clean-links/areClean",
  "scanner/conditions/countPassing",
  "scanner/conditions/testLink",
  "scanner/counts/countLinks",
  "scanner/digests/writeDigest",
  "scanner/host-tape/*",
  "scanner/index/readBareValue",
  "scanner/index/readJson",
  "scanner/index/readMessage",
  "scanner/json/noteRival",
  "scanner/json/noteHeader",
  "scanner/index/readValueLine",
  "scanner/index/handOver",
  "scanner/json/skipSpaceRun",
  "scanner/layout/readTextLine",
  "scanner/link-field/isMalformedValue",
  "scanner/link-field/readLinkField",
  "scanner/response/addPort",
  "scanner/response/readMethod",
  "scanner/rows/putRow",
  "scanner/rows/writeMissing",
  "scanner/special-names/readSpecialNames",
  "scanner/text/isPlainUtf8",
  "scanner/time/parseTime",
  "scanner/traits/otherTraitsOf",
];

const inliner = new Inliner(OUT_OF_LINE);
mkdirSync("src/generated", { recursive: true });
for (const { target, entry, constant, encoding } of MODULES) {
  const { error } = await asc.main([entry, "--target", target], {
    stdout: process.stderr,
    stderr: process.stderr,
    transforms: [/** @type {import("assemblyscript/asc").Transform} */ (/** @type {unknown} */ (inliner))],
  });
  if (error) throw error;
  if (!constant) continue;
  const text = readFileSync(`build/${target}.wasm`, encoding);
  writeFileSync(`src/generated/${target}.ts`, `export const ${constant}: string = "${text}";\n`);
}
inliner.checkNames();

// Compiles each target of asconfig.json and embeds those that have a constant in src/generated, as text.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

/**
 * Hexadecimal in the letters "a" to "p". It gzips a fifth smaller than base64, which hides repeats.
 * @param {Buffer} bytes
 */
const toLetters = (bytes) => [...bytes].map((byte) => String.fromCharCode(97 + (byte >> 4), 97 + (byte & 15))).join("");

/** @type {{ target: string, entry: string, constant?: string, encode?: (bytes: Buffer) => string }[]} */
const MODULES = [
  { target: "kernel", entry: "assembly/tokenizer/index.ts" },
  { target: "value", entry: "assembly/tokenizer/value.ts", constant: "VALUE", encode: toLetters },
  { target: "bulk", entry: "assembly/tokenizer/bulk.ts", constant: "BULK", encode: toLetters },
  { target: "inflate", entry: "assembly/inflate/index.ts" },
  { target: "inflate-scalar", entry: "assembly/inflate/index.ts" },
  {
    target: "scanner",
    entry: "assembly/scanner/index.ts",
    constant: "SCANNER",
    encode: (bytes) => bytes.toString("base64"),
  },
];

/** Does the work of `@inline`, which is not TypeScript and would hide the kernel from the linter. */
const inlineSmallFunctions = {
  /** @param {binaryen.Module} module */
  afterCompile(module) {
    binaryen.setAlwaysInlineMaxSize(120);
    binaryen.setAllowInliningFunctionsWithLoops(true);
    // V8 unrolls every small loop, so it optimises a function much sooner without the rare ones inside it.
    for (const names of ["assembly/tokenizer/repairs/*", "*Rare*"]) {
      binaryen.setPassArgument("no-inline", names);
      module.runPasses(["no-inline"]);
    }
    module.runPasses(["inlining"]);
  },
};

mkdirSync("src/generated", { recursive: true });
for (const { target, entry, constant, encode } of MODULES) {
  const { error } = await asc.main([entry, "--target", target], {
    stdout: process.stderr,
    stderr: process.stderr,
    transforms: [/** @type {import("assemblyscript/asc").Transform} */ (inlineSmallFunctions)],
  });
  if (error) throw error;
  if (!encode) continue;
  const text = encode(readFileSync(`build/${target}.wasm`));
  writeFileSync(`src/generated/${target}.ts`, `export const ${constant}: string = "${text}";\n`);
}

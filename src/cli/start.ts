#!/usr/bin/env node
// Starts the command from the bytecode that the build has saved, which takes a third off a short run.
// There is some only for the release of Node that ran the build. Any other compiles the source as usual.

import { readFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";

/** The file starts with the source that it was made from, since V8 would check only the length of that. */
function savedBytecode(path: string, source: Buffer): Buffer | undefined {
  try {
    const saved = readFileSync(`${path}.${process.version}.bytecode`);
    return source.equals(saved.subarray(0, source.length)) ? saved.subarray(source.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Does what `require` would. */
function load(path: string): void {
  const source = readFileSync(path);
  const text = `(function (exports, require, module, __filename, __dirname) {${source.toString("latin1")}\n})`;
  const script = new Script(text, { filename: path, cachedData: savedBytecode(path, source) });
  const require = createRequire(path);
  const module = Object.assign(new Module(path), { filename: path, loaded: true });
  require.cache[path] = module;
  script.runInThisContext()(module.exports, require, module, path, dirname(path));
}

const [shared, main] = ["shared.cjs", "main.cjs"].map((name) => join(__dirname, "cli", name));
if (process.versions.bun || process.versions.deno) createRequire(main)(main);
else for (const path of [shared, main]) load(path);

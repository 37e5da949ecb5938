// What an application's bundler makes of the built package, with no setting up.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import manifest from "../../package.json";
import { VALUE } from "../../src/generated/value.ts";
import { parse } from "../../src/index.ts";
import { Random } from "../fuzz/random.ts";
import { anyValue } from "../fuzz/values.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));

function bundle(contents, options) {
  const { outputFiles, metafile } = buildSync({
    ...options,
    absWorkingDir: root,
    stdin: { contents, resolveDir: root },
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    // Without our `paths`, which lead to the source.
    tsconfigRaw: {},
    metafile: true,
    write: false,
    logLevel: "silent",
  });
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs), outputFiles, metafile };
}

test.each([
  ['export { parse } from "linkwire/pure"', 10 * 1024],
  ['export { init, parse } from "linkwire"', 12 * 1024],
])("%s is at most %d bytes, minified and gzipped", (source, limit) => {
  expect(gzipSync(bundle(source).code).length).toBeLessThanOrEqual(limit);
});

test("paginate loads at most 14 KiB before it needs to read a body or a template", () => {
  const { outputFiles, metafile } = bundle('export { paginate } from "linkwire/client"', {
    splitting: true,
    outdir: "out",
  });
  const loadedWith = (path) => [
    path,
    ...metafile.outputs[path].imports.flatMap((next) => (next.kind === "dynamic-import" ? [] : loadedWith(next.path))),
  ];
  const first = new Set(loadedWith("out/stdin.js").map((path) => join(root, path)));
  const sizes = outputFiles.filter(({ path }) => first.has(path)).map(({ contents }) => gzipSync(contents).length);
  expect(sizes).toHaveLength(first.size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(14 * 1024);
});

test("the Wasm comes with init from linkwire, and with nothing else", () => {
  expect(bundle('export { init } from "linkwire"').code).toContain(VALUE);
  expect(bundle('export { parse } from "linkwire"').code).not.toContain(VALUE);
  expect(bundle('export * from "linkwire/pure"').code).not.toContain(VALUE);
});

test("a minified bundle runs on Wasm and reads as the source does", async () => {
  const { code } = bundle('export { init, parse } from "linkwire"');
  const small = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  expect(await small.init()).toEqual({ name: "wasm" });
  const random = new Random(8288);
  for (let count = 0; count < 2000; count++) {
    const value = anyValue(random);
    expect(JSON.stringify(small.parse(value))).toBe(JSON.stringify(parse(value)));
  }
});

test("the kernel is small enough for every browser to compile it on the main thread", () => {
  expect(readFileSync(`${root}dist/kernel.wasm`).length).toBeLessThanOrEqual(4096);
});

test("the registry of relation types stays out of a bundle that only parses", () => {
  expect(bundle('export { validate } from "linkwire"').code).toContain("successor-version");
  expect(bundle('export { init, parse } from "linkwire"').code).not.toContain("successor-version");
});

test("the HTML parser is in no bundle but the audit's, and loads there only for a page", () => {
  const PARSER = "onselfclosingtag";
  expect(bundle('export * from "linkwire"').code).not.toContain(PARSER);
  const { outputFiles, metafile } = bundle('export * from "linkwire/audit"', { splitting: true, outdir: "out" });
  const [parser, ...others] = outputFiles.filter(({ text }) => text.includes(PARSER));
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports);
  const kinds = imports.filter(({ path }) => join(root, path) === parser.path).map(({ kind }) => kind);
  expect([others, kinds]).toEqual([[], ["dynamic-import"]]);
});

test("the main entry imports no package", () => {
  expect(bundle('export * from "linkwire"').inputs.filter((path) => path.includes("node_modules"))).toEqual([]);
});

const portable = Object.keys(manifest.exports).filter((path) => !/logs$|\.wasm$|\.json$/.test(path));

test.each(portable)("the entry %s bundles for a browser", (path) => {
  expect(() => bundle(`export * as entry from "linkwire${path.slice(1)}"`)).not.toThrow();
});

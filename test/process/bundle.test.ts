// What an application's bundler makes of the built package, with no setting up.

import { readFileSync } from "node:fs";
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

function bundle(contents) {
  const { outputFiles, metafile } = buildSync({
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
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

test.each([
  ['export { parse } from "linkwire/pure"', 10 * 1024],
  ['export { init, parse } from "linkwire"', 12 * 1024],
])("%s is at most %d bytes, minified and gzipped", (source, limit) => {
  expect(gzipSync(bundle(source).code).length).toBeLessThanOrEqual(limit);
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

test("the main entry imports no package", () => {
  expect(bundle('export * from "linkwire"').inputs.filter((path) => path.includes("node_modules"))).toEqual([]);
});

const portable = Object.keys(manifest.exports).filter((path) => !/logs$|\.wasm$|\.json$/.test(path));

test.each(portable)("the entry %s bundles for a browser", (path) => {
  expect(() => bundle(`export * as entry from "linkwire${path.slice(1)}"`)).not.toThrow();
});

// The packed package, in the tools that the users of the two originals have.

import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { expect, inject, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { ROOT, start, succeed, tool } from "./support/programs.ts";

function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
}

test("jest with jsdom loads and runs every portable entry", async () => {
  const cwd = join(inject("app"), "jest");
  write(cwd, { "package.json": { jest: { testEnvironment: tool("jest-environment-jsdom"), transform: {} } } });
  copyFileSync(join(ROOT, "test/integration/programs/jsdom.cjs"), join(cwd, "jsdom.test.js"));
  const { status, stderr } = await start(tool(".bin/jest"), ["--no-watchman"], { cwd }).ended;
  expect(status, stderr).toBe(0);
});

test("esbuild takes the default, named and namespace imports of http-link-header", async () => {
  const contents = `
    import LinkHeader, { parse } from "linkwire/compat/http-link-header";
    import * as namespace from "linkwire/compat/http-link-header";
    console.log([LinkHeader.parse, parse, namespace.parse].map((read) => read("</a>; rel=up").refs[0].uri).join());`;
  const { outputFiles } = buildSync({ stdin: { contents, resolveDir: inject("app") }, bundle: true, write: false });
  expect(await succeed(process.execPath, ["-e", outputFiles[0].text])).toBe("/a,/a,/a\n");
});

test.each([
  ["http-link-header", "^1.1.0", `require("http-link-header").parse("</a>; b, </c>; rel=up").refs.length`, "2"],
  ["parse-link-header", "^2.0.0", `require("parse-link-header")("</a>; REL=up").up.url`, "/a"],
])("the manual's overrides switch a dependency's copy of %s", async (name, range, use, expected) => {
  const manual = readFileSync(join(ROOT, "docs/migrating.md"), "utf8").replaceAll("http-link-header", name);
  const recipe = manual.slice(manual.indexOf("## In a dependency"));
  const [shim, index, manifest] = Array.from(recipe.matchAll(/^```\w+\n(.*?)^```$/gms), (block) => block[1]);
  const { dependencies, overrides } = JSON.parse(manifest);
  const cwd = scratch();
  write(cwd, {
    "sdk/package.json": { name: "sdk", version: "1.0.0", dependencies: { [name]: range } },
    "sdk/index.js": `module.exports = ${use};`,
    [`shims/${name}/package.json`]: shim,
    [`shims/${name}/index.js`]: index,
    "package.json": {
      dependencies: { ...dependencies, linkwire: `file:${inject("tarball")}`, sdk: "file:sdk-1.0.0.tgz" },
      overrides,
    },
  });
  await succeed("npm", ["pack", "./sdk"], { cwd });
  for (const command of ["install", "ci"]) {
    await succeed("npm", [command, "--no-audit", "--no-fund", "--prefer-offline"], { cwd });
    expect(await succeed(process.execPath, ["-p", 'String(require("sdk"))'], { cwd })).toBe(`${expected}\n`);
  }
});

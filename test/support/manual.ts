// Checks the pages of the manual, in the checkout or in an installed package.

import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "./cli.ts";

/** The README, the pages beside it, and those in docs/. */
export const pagesIn = (root) =>
  [".", "docs"].flatMap((folder) =>
    readdirSync(join(root, folder))
      .filter((name) => name.endsWith(".md"))
      .map((name) => join(folder, name)),
  );

export function blocksOf(text, language) {
  const blocks = [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)].filter((block) => block[1] === language);
  return blocks.map((block) => [`line ${text.slice(0, block.index).split("\n").length}`, block[2]]);
}

/** Declares a test for each `js` and `sh` block. Programs run in `app`, from where they import the package in `root`. */
export function testExamples(root, page, app = root) {
  const text = readFileSync(join(root, page), "utf8");
  test.each(blocksOf(text, "js"))("the program at %s prints what its comments say", (_, code) => {
    const run = spawnSync(process.execPath, ["--input-type=module"], { cwd: app, input: code, encoding: "utf8" });
    expect({ status: run.status, stderr: run.stderr }).toEqual({ status: 0, stderr: "" });
    const printed = run.stdout.split("\n");
    for (const [, promised] of code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)) {
      expect(printed).toContain(promised);
      printed.splice(0, printed.indexOf(promised) + 1);
    }
  });

  // Those with npm and git are the steps of CI itself.
  const commands = blocksOf(text, "sh").filter(([, code]) => !/\b(?:npm|npx|git) /.test(code));
  test.skipIf(process.platform === "win32").each(commands)("the commands at %s succeed", (_, code) => {
    const cwd = scratch({ linkwire: `#!/bin/sh\nexec "${process.execPath}" "${join(root, "dist/cli.cjs")}" "$@"\n` });
    chmodSync(join(cwd, "linkwire"), 0o755);
    cpSync(join(root, "examples"), join(cwd, "examples"), { recursive: true });
    const env = { ...process.env, PATH: cwd + delimiter + process.env.PATH };
    const { status, stderr } = spawnSync("bash", ["-e", "-o", "pipefail", "-c", code], { cwd, env, encoding: "utf8" });
    expect(status, stderr).toBe(0);
  });
}

const slug = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

/** The page's links to a file or a heading that is not there. */
export function brokenLinks(root, page) {
  const read = (path) => readFileSync(join(root, path), "utf8");
  const prose = read(page).replace(/^```.*?^```$|`[^`\n]*`/gms, "");
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(root, target))) return true;
    return anchor && ![...read(target).matchAll(/^#+ (.*)/gm)].some(([, heading]) => slug(heading) === anchor);
  });
  return broken.map(([link]) => link);
}

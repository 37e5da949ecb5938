// The manual as it arrives in the tarball, installed outside the checkout.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { brokenLinks, pagesIn, testExamples } from "../support/manual.ts";
import { ROOT } from "./support/programs.ts";

const installed = join(inject("app"), "node_modules/linkwire");

describe("the README", () => testExamples(installed, "README.md", inject("app")));

test.each(pagesIn(ROOT))("%s is there, and its links lead somewhere", (page) => {
  expect(brokenLinks(installed, page)).toEqual([]);
});

test.each(["examples/dask/run.py", "dist/NOTICES.txt"])("%s is there", (path) => {
  expect(existsSync(join(installed, path))).toBe(true);
});

// Runs the examples of the README and the docs against the built package.

import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { brokenLinks, pagesIn, testExamples } from "../support/manual.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

describe.each(pagesIn(ROOT))("%s", (page) => {
  testExamples(ROOT, page);
  test("its links lead somewhere", () => expect(brokenLinks(ROOT, page)).toEqual([]));
});

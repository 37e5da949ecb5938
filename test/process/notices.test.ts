import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gatherNotices } from "../../scripts/notices.mjs";
import { scratch } from "../support/cli.ts";

const MIT = "Permission is hereby granted, free of charge";

/** The notices for the `index.js` of a package with these files. */
function noticesOf(files) {
  const folder = join(scratch(), "node_modules/outer/node_modules/@scope/inner");
  mkdirSync(folder, { recursive: true });
  const all = { "package.json": '{"name":"@scope/inner","version":"1.2.3"}', "index.js": "", ...files };
  for (const [name, content] of Object.entries(all)) writeFileSync(join(folder, name), content);
  return gatherNotices([join(folder, "index.js"), "src/index.ts"]);
}

test("a package gives its licence and its NOTICE", () => {
  const notices = noticesOf({ "licence.md": "the terms", NOTICE: "the notice" });
  for (const part of ["# @scope/inner 1.2.3", "the terms", "the notice"]) expect(notices).toContain(part);
});

test("a comment that only names the MIT licence gets its terms, and other comments stay out", () => {
  const notices = noticesOf({ LICENSE: "terms", "index.js": "// Copyright 2016 A\n// MIT\n\n/** Adds. */\nadd();" });
  expect(notices).toContain(`// Copyright 2016 A\n// MIT\n\n${MIT}`);
  expect(notices).not.toContain("Adds");
});

test.each([
  [{}, /@scope\/inner is bundled and has no licence file/],
  [{ LICENSE: "\n" }, /has no licence file/],
  [{ LICENSE: "MIT", "index.js": "/* Copyright (c) B, under the Apache License */" }, /index\.js .* Apache licence/],
])("a package with %j fails the build", (files, message) => {
  expect(() => noticesOf(files)).toThrow(message);
});

test.each([
  ["commander", "TJ Holowaychuk"],
  ["modern-tar", "Copyright"],
  ["unbzip2-stream", "antimatter15"],
  ["htmlparser2", "Chris Winberry"],
  ["xz-decompress", "Steve Sanderson"],
  ["xz-decompress", "Igalia"],
])("the built package has the notice of %s, with %s and then the terms", (name, holder) => {
  const sections = readFileSync(new URL("../../dist/NOTICES.txt", import.meta.url), "utf8").split("\n\n\n# ");
  expect(sections.find((text) => text.startsWith(`${name} `))).toMatch(new RegExp(`${holder}.*${MIT}`, "s"));
});

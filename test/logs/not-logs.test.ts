import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { extract } from "./pipeline.ts";

const noise = (seed, blocks = 100) =>
  Buffer.concat(Array.from({ length: blocks }, (_, n) => createHash("sha512").update(`${seed} ${n}`).digest()));
const binary = (start) => Buffer.concat([Buffer.from(start, "latin1"), noise(start)]);
const LINE = '192.0.2.1 - - [03/Mar/2026:00:00:01 +0000] "GET / HTTP/1.1" 200 2 "-" "curl" "</a>; rel=next"\n';
const HEAD = "HTTP/1.1 200 OK\r\nLink: </a>; rel=next\r\n\r\n";
const PAGE = '<!DOCTYPE html>\n<html><head><link rel="canonical" href="/"></head></html>\n';

test.each([
  ["HTML page.*curl -i", PAGE],
  ["HTML page", `\n<!-- built\ntoday -->\n<!-- twice -->\n<HTML lang=en>`],
  ["HTML page", '<?xml version="1.0"?>\n<html xmlns="http://www.w3.org/1999/xhtml">'],
  ["HTML page", `<html>\n<body><pre>\n${HEAD}</pre>`],
  ["HTML page", '<link rel="preload" href="/a.css" as="style">\n'],
  ["HTML page", "<h1>Not Found</h1>"],
  ["HTML page", Buffer.from(`\ufeff${PAGE}`, "utf16le")],
  ["HTML page", gzipSync(PAGE)],
  ["SVG image", '<svg viewBox="0 0 1 1">\n<path d="M0 0"/>\n</svg>'],
  ["SVG image", '<?xml version="1.0"?>\n<!-- drawn -->\n<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN">'],
  ["XML document", '<?xml version="1.0"?>\n<feed>\n<link rel="next" href="/2"/>\n</feed>'],
  ["nock", "\n<<<<<<-- cut here -->>>>>>\n\nnock('http://a.test:80')\n  .reply(200, '', ['Link', '</a>; rel=x']);"],
  ["JavaScript", '/*! licence */\n// more\nimport { a } from "b";\nconst link = "</a>; rel=next";'],
  ["JavaScript", '!function(e){"use strict"}();'],
  ["JavaScript", "#!/usr/bin/env node\nconst a = 1;"],
  ["JavaScript", "class Pager extends Base {\n}"],
  ["a script", "#!/bin/sh\nsort < in > out\n"],
  ["PNG", binary("\x89PNG\r\n\x1a\n")],
  ["JPEG", binary("\xff\xd8\xff\xe0")],
  ["GIF", binary("GIF89a")],
  ["WebP", binary("RIFF\x10\0\0\0WEBP")],
  ["an image", binary("\0\0\x01\0\x01\0")],
  ["video", binary("\0\0\0\x20ftypisom")],
  ["font", binary("wOF2\0\x01\0\0")],
  ["PDF", "%PDF-1.7\n1 0 obj\n<< /Type /Catalog >>\n"],
  ["program", binary(`\x7fELF\0GET / HTTP/1.1\0`)],
  ["SQLite", binary("SQLite format 3\0")],
])("%s is named, and gives no rows (%#)", async (name, input) => {
  const { rows, report, notices } = await extract(input);
  expect([rows, report.problems, notices]).toEqual([[], {}, []]);
  expect(report.firstDamage).toEqual([{ record: 0, message: expect.stringMatching(name) }]);
});

test("random bytes are never a log", { tags: ["sweep"] }, async () => {
  for (let seed = 0; seed < 60; seed++) {
    const { report } = await extract(noise(seed, 4 + seed * 20));
    expect(report.firstDamage, `seed ${seed}`).toEqual([{ record: 0, message: expect.stringContaining("not text") }]);
  }
});

test.each([
  ["a target that is named like a tag", "<html>; rel=next\n"],
  ["such a target before a space", "<svg> ; rel=next\n"],
  ["a syslog priority", `<134>Mar  3 00:00:01 web nginx: ${LINE}`],
  ["a response with a page as its body", HEAD + PAGE],
  ["a log with a page in it", LINE + PAGE],
  ["the output of a script, after its text", `#!/bin/bash -e\ncurl -i http://a.test/\n${HEAD}`],
  ["heads inside XML", `<?xml version="1.0"?>\n<response><![CDATA[\n${HEAD}]]></response>`],
  ["a first line that starts like a statement", `import of 3 pages\nlet us start\nfunction started\n${LINE}`],
  ["a log after binary data", Buffer.concat([noise("cut", 4), Buffer.from(`\n${LINE}`)])],
  ["colours", `\x1b[36mweb-1  |\x1b[0m ${LINE}`],
])("%s is no reason to refuse a file", async (_, input) => {
  expect((await extract(input)).rows).toMatchObject([{ rel: "next" }]);
});

test("--format has the last word", async () => {
  expect((await extract(PAGE + LINE, { format: "access" })).rows).toMatchObject([{ href: "/a" }]);
});

test.each(["", "\ufeff", gzipSync("")])("an empty input gets a notice (%#)", async (input) => {
  const { notices, report } = await extract(input);
  expect([notices, report.unread]).toEqual([["the input is empty"], 0]);
});

// The writers that share the grammar of the Link field follow the rules of `format`.

import { expect, test } from "vitest";
import { formatCore, formatLinkset, formatLinkTemplate, parseCore, parseLinkset } from "../../src/formats/index.ts";
import { headerWriter } from "../../src/formats/linkset.ts";
import { writeAll } from "../../src/formats/writer.ts";
import { parse } from "../../src/index.ts";

const formatHeader = (links, options) => writeAll(headerWriter(options), links);
const relsOf = (text) => Array.from(text.matchAll(/rel="(.*?)"/g), (match) => match[1]);

test.each([
  ["a header", formatHeader, parse],
  ["a linkset", formatLinkset, parseLinkset],
  ["CoRE", formatCore, parseCore],
])("in %s, link-values stay as they were, unless merge joins them", (_, write, read) => {
  const links = read('</4>;rel=next,</4>;rel=last,</1>;rel="first prev";title="é"');
  expect(relsOf(write(links))).toEqual(["next", "last", "first prev"]);
  expect(relsOf(write(links, { merge: true }))).toEqual(["next last", "first prev"]);
});

test.each([formatHeader, formatLinkset, formatCore, formatLinkTemplate])("an IRI becomes a URI (%#)", (write) => {
  expect(relsOf(write(parse('</a>; rel="https://e.example/rél"')))).toEqual(["https://e.example/r%C3%A9l"]);
});

test("imagesrcset takes no star", () => {
  expect(formatHeader({ href: "/a", rel: "up", imagesrcset: "/é 1x" })).toBe(
    '</a>; rel="up"; imagesrcset="/%C3%A9 1x"',
  );
});

// Writer against parser: what `format` writes is well-formed, and means the links that it was given.

import { match, ok } from "node:assert";
import { format, Links, parse } from "../../../src/index.ts";
import { readLinkValues } from "../grammar.ts";
import { onBothEngines, same, type Target } from "../target.ts";
import { anyValue, DELIMITERS } from "../values.ts";

const NAMES = ["title", "title*", "type", "as", "a", "a", "a*", "__proto__", "'", "&lt", "link"];
const RELS = ["next", "next", "up", "https://e.com/Rel", "'a'", '"', "\\", "a,<b>;"];

function plainLink(random) {
  const text = () => random.text(DELIMITERS, 3);
  const params = random.list(0, 3, () => random.pick(NAMES));
  return {
    href: random.oneIn(2) ? "/a" : text(),
    rel: random.pick(RELS),
    anchor: random.oneIn(5) ? text() : undefined,
    params: params
      .filter((name, index) => !/^t/.test(name) || params.indexOf(name) === index)
      .map((name) =>
        name.endsWith("*") ? [name, text(), random.pick(["", "de"])] : [name, random.oneIn(6) || text()],
      ),
  };
}

const encoded = (uri) => uri?.replace(/[^!-~]|[<>"]/gu, encodeURIComponent);

/** What a reader can ask of a link. Whether a value is written with a star does not change it. */
function meaning(link) {
  const names = [...new Set(link.params.map(([name]) => name.replace(/(?<=[^*])\*$/, "")))].sort();
  return [
    encoded(link.href),
    link.rel.replace(/[^ -~]/gu, encodeURIComponent).toLowerCase(),
    encoded(link.anchor),
    link.language,
    names.map((name) => [name, link.getAll(name)]),
  ];
}

export const writer: Target = {
  name: "writer",
  inputs: 500,
  generate: (random) => (random.oneIn(2) ? anyValue(random) : random.list(1, 4, () => plainLink(random))),
  async check(input) {
    const links = typeof input === "string" ? parse(input) : Links.from(input);
    const value = format(links);
    match(value, /^[ -~]*$/);
    ok(readLinkValues(value), `${value} is malformed`);
    const again = await onBothEngines(() => parse(value, { strict: true }));
    same(again.all.map(meaning), links.all.map(meaning));
    same(format(again), value);
    if (typeof input !== "string") same(format(input), value);
  },
};

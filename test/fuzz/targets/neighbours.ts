// A bad link never costs its neighbours.

import { parse } from "../../../src/index.ts";
import { readLinkValues } from "../grammar.ts";
import { onBothEngines, same, type Target } from "../target.ts";
import { DELIMITERS, linkValue, mutate, strayValue } from "../values.ts";

const RELS = ["; rel=good", '; rel="good"', ";rel=good", ' ; rel = "good"'];
const OTHERS = ["", "", "; as=font", "; nopush", '; title="A b"', '; a=""', "; title*=UTF-8''a", '; title="a, b; c"'];

function goodLink(random, name) {
  const target = `${random.pick(["/", "https://e.com/", ""])}${name}${random.pick(["", "?a=1,2", ";v=1"])}`;
  const params = [random.pick(RELS), random.pick(OTHERS)];
  return `<${target}>${(random.oneIn(4) ? params.reverse() : params).join("")}`;
}

export const neighbours: Target = {
  name: "neighbours",
  inputs: 1000,
  generate: (random) => ({
    before: goodLink(random, "before"),
    bad: random.oneIn(4)
      ? random.text(DELIMITERS, 8)
      : mutate(random, (random.oneIn(6) ? strayValue : linkValue)(random)),
    after: goodLink(random, "after"),
    comma: random.pick([", ", ","]),
  }),
  async check({ before, bad, after, comma }) {
    const value = [before, bad, after].join(comma);
    if (readLinkValues(value)) return;
    const links = await onBothEngines(() => parse(value).all);
    same(links.at(-1), parse(after).all[0]);
    // Parameters after a link and a comma are taken to be its own, and so is the rest of a title.
    const [{ target, rel, params }] = parse(before).all;
    same([links[0].target, links[0].rel], [target, rel]);
    if (!/title="[^"]*"$/.test(before) || !bad.includes('"')) same(links[0].params.slice(0, params.length), params);
  },
};

// The faults that the kernel mends, and their near misses, against the TypeScript repairs.

import { scan } from "../../../src/bulk/index.ts";
import { MAX_PLACES } from "../../../src/logs/report.ts";
import { count, extract } from "../../logs/pipeline.ts";
import { onBothEngines, type Target } from "../target.ts";
import { DELIMITERS, mutate } from "../values.ts";

const words = (text) => text.split(" ");

const URLS = words("/a /b/c.css https://e.com/a?b=1 http:// //e.com /a/../b /a&gt /a&lt /a&amp /a,b /a>b /a;rel=x / a");
const NAMES = words("as as type title subTitle media anchor title* rel REL &lt a'");
const BARE = [...words("x font A a=b = 1/2 UTF-8''a%20b"), "", "a b", "(min-width: 4em)", "a  b=c", "a b c", "a\tb"];
const QUOTED = [...words('x next A a= a,b a;b a;b= <b> \\" é'), "", "a b", "a= ", "a; b=", 'a;p="c"', 'a; p="/c;d"'];
const SEMICOLONS = ["; ", "; ", "; ", "; ", ";", " ; ", " ", " ", "", ";;", "; ; ", "\t"];
const COMMAS = [", ", ", ", ", ", ",", " , ", "; ", ";", ";, ", ";;", ",;", " ", ", , "];

function value(random, isRel) {
  const kind = random.below(10);
  if (kind < 4) return `"${isRel && !random.oneIn(4) ? "next" : random.pick(QUOTED)}"`;
  if (kind < 5) return `'${random.pick([...BARE, ...QUOTED])}'`;
  return isRel && !random.oneIn(4) ? random.pick(["up", "up", "'up'"]) : random.pick(BARE);
}

function linkValue(random) {
  const equals = () => (random.oneIn(12) ? random.pick([" =", "= "]) : "=");
  const params = random.list(0, 2, () => random.pick(NAMES) + (random.oneIn(6) ? "" : equals() + value(random)));
  params.splice(random.oneIn(4) ? params.length : 0, 0, `rel${equals()}${value(random, true)}`);
  const url = random.pick(URLS);
  return (random.oneIn(5) ? url : `<${url}>`) + params.map((param) => random.pick(SEMICOLONS) + param).join("");
}

function line(random) {
  const start = random.oneIn(20) ? random.pick([" ", ",", "Link: "]) : "";
  const end = random.oneIn(4) ? random.pick([";", "; ", ";,", " ", "\r", random.pick(DELIMITERS)]) : "";
  const text = start + random.list(1, 2, () => linkValue(random)).join(random.pick(COMMAS)) + end;
  return random.oneIn(6) ? mutate(random, text) : text;
}

/** Line by line, so that two wrong counts cannot cancel. */
function scanEach(lines, base) {
  return lines.map((text) => {
    const links = [];
    const summary = scan(text, (link) => links.push([link.href, link.rel, link.relIs("up"), link.params]), { base });
    return { text, summary, links };
  });
}

export const faults: Target = {
  name: "faults",
  inputs: 10,
  generate: (random) => ({
    lines: random.list(100, 100, () => line(random)),
    base: random.pick([undefined, "https://b.example/c/d"]),
  }),
  async check({ lines, base }) {
    await onBothEngines(() => scanEach(lines, base));
    // The first faults of a file go to the host, which tells their places.
    const file = `${"</a>; rel=x;\n".repeat(MAX_PLACES)}${lines.join("\n")}`;
    const options = { base, format: "lines" };
    await onBothEngines(async () => {
      const { rows, report } = await extract(file, options);
      return { rows, report, stats: (await count(file, options)).stats };
    });
    return lines.length;
  },
};

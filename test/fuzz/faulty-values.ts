// Field values with the problems that the kernel repairs, and with their near misses.

import { DELIMITERS, mutate, words } from "./values.ts";

const URLS = words(
  "/a /b/c.css https://e.com/a?b=1 http:// //e.com /a/../b /a&gt /a&lt /a&amp /a,b /a>b /a?b<1 /a?b>c=1 /a>,/b /a>,b /a;rel=x / a",
);
const NAMES = words("@ a:b as as type title subTitle media anchor title* rel REL &lt a'");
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

export function faultyValue(random) {
  const start = random.oneIn(20) ? random.pick([" ", ",", "Link: "]) : "";
  const end = random.oneIn(4) ? random.pick([";", "; ", ";,", " ", "\r", random.pick(DELIMITERS)]) : "";
  const text = start + random.list(1, 2, () => linkValue(random)).join(random.pick(COMMAS)) + end;
  return random.oneIn(6) ? mutate(random, text) : text;
}

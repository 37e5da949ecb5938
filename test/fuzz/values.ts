// Field values for the fuzzer: well-formed, mutated, and mere heaps of delimiters.

import type { Random } from "./random.ts";

export const words = (text) => text.split(" ");

const TARGET_STARTS = [
  "",
  ...words("/ / https://e.com/ https://e.com http://e.com/ //cdn.e.com ? # ../ urn: HTTP:// a-b: a:/ a1:"),
];
const IN_TARGET = [" ", "\t", "; rel=", ...words("a b.css / / . .. ./ ../ ? # , ; = \" ' \\ & %2F : {x} é 😀 &gt; \0")];
const IN_QUOTES = [" ", " ", "\t", ", </x>", "; a=", "; rel=x", ...words("a Text , ; = < > ' \\\" \\\\ \\a é 😀 /")];
const IN_PTOKEN = words("a font B 1 / = < > ' : ( ) * % &lt link:");
const NAMES = words(
  "as as title title type media hreflang crossorigin anchor rev rel Title ANCHOR __proto__ href a' &lt",
);
const STARRED_NAMES = words("title* title* TITLE* a* * rel* anchor*");
const RELS = words("next next prev preload alternate NEXT https://e.com/Rel a");
const CHARSETS = words("UTF-8 UTF-8 utf-8 ISO-8859-1 iso-8859-15 utf-9");
const ENCODED = words("a + %20 %C3%A9 %e2%82%ac %F0%9F%98%80 %E9 %80 %");
const SPACES = ["", "", "", "", "", "", " ", "\t", "  "];

export const DELIMITERS = [
  ...words('< > ; , = " " \' \\ * / : - # a é 😀 \0 \x7f &lt; &gt; &amp; rel= rel Link: </b> =" =\' https://e.com'),
  ...[" ", " ", "\t", "\n", "\r", "\r\n ", ", ", "; ", ", <", ">; ", "; rel=x", '; rel="y"', "\u00a0", "\ufeff"],
];

/** A run of any length up to 40, which moves what follows across the kernel's 16-byte blocks. */
const padding = (random) => (random.oneIn(3) ? "x".repeat(random.below(41)) : "");

function parameter(random: Random, name: string, value: string | undefined): string {
  const assignment = value === undefined ? "" : `${random.pick(SPACES)}=${random.pick(SPACES)}${value}`;
  return `${random.pick(SPACES)};${random.pick([" ", " ", "", "\t"])}${name}${assignment}`;
}

function attribute(random: Random): string {
  if (random.oneIn(10)) {
    const value = `${random.pick(CHARSETS)}'${random.pick(["", "de", "en-GB"])}'${random.text(ENCODED, 3)}`;
    return parameter(random, random.pick(STARRED_NAMES), random.oneIn(8) ? `"${value}"` : value);
  }
  const name = random.pick(NAMES);
  if (random.oneIn(6)) return parameter(random, name, undefined);
  const value = random.oneIn(2)
    ? `"${padding(random)}${random.text(IN_QUOTES, 5)}"`
    : padding(random) + random.text(IN_PTOKEN, 3);
  return parameter(random, name, value);
}

function relation(random: Random): string {
  const name = random.oneIn(20) ? "REL" : "rel";
  if (random.oneIn(3)) return parameter(random, name, random.pick(RELS));
  if (random.oneIn(30)) return parameter(random, name, `"${random.text(IN_QUOTES, 3)}"`);
  const rels = random.oneIn(300)
    ? random.list(63, 66, () => "r")
    : random.list(1, random.oneIn(4) ? 3 : 1, () => random.pick(RELS));
  return parameter(random, name, `"${rels.join(random.oneIn(10) ? "  " : " ")}${random.oneIn(20) ? " " : ""}"`);
}

export function linkValue(random: Random): string {
  const target = random.pick(TARGET_STARTS) + padding(random) + random.text(IN_TARGET, random.pick([1, 5]));
  const params = random.oneIn(5000)
    ? random.list(1022, 1025, () => ";a")
    : random.list(0, random.pick([0, 1, 4]), () => attribute(random));
  if (!random.oneIn(20)) params.splice(random.oneIn(3) ? random.below(params.length + 1) : 0, 0, relation(random));
  return `<${target}>${params.join("")}`;
}

/** A value that the grammar takes. */
export function wellFormed(random: Random): string {
  const start = random.oneIn(20) ? random.pick([" ", ",", "Link: ", "link:"]) : "";
  const end = random.oneIn(20) ? random.pick([" ", ",", " , "]) : "";
  return start + random.list(1, 3, () => linkValue(random)).join(random.pick([", ", ", ", ",", " , ", ",,"])) + end;
}

/** Drops, adds, swaps or copies a little text, mostly at a delimiter. */
export function mutate(random: Random, value: string): string {
  const chars = [...value];
  for (let count = 1 + random.below(3); count > 0; count--) {
    let at = random.below(chars.length + 1);
    if (!random.oneIn(3)) while (at < chars.length && /\w/.test(chars[at])) at++;
    const from = random.below(chars.length);
    const kind = random.below(10);
    if (kind < 3) chars.splice(at, 1);
    else if (kind < 8) chars.splice(at, random.below(2), random.pick(DELIMITERS));
    else if (kind < 9) chars.splice(at, 0, ...chars.slice(from, from + random.below(20)));
    else chars.splice(at, random.below(40));
  }
  return chars.join("");
}

/** Links that are `<target>; rel="name"` and no more, which the kernel has short cuts for, or nearly so. */
export function plainValue(random: Random): string {
  const target = () => random.pick(TARGET_STARTS) + "x".repeat(random.below(random.pick([3, 130, 260])));
  const odd = () => (random.oneIn(12) ? random.pick([...IN_TARGET, "=#22"]) : "");
  const rel = () => (random.oneIn(10) ? "r".repeat(random.below(19)) : random.pick(RELS));
  const value = random.list(1, 4, () => `<${odd()}${target()}${odd()}>; rel="${rel()}"`).join(", ");
  return random.oneIn(6) ? mutate(random, value) : value;
}

const COMPARISONS = [" < ", " > ", ...words("< > <= >= <> n 5 & = , a=1 ; / ?")];
export const UNREADABLE = [...words('@ = =a é [a]=b a@b="c;d" "a" a/b a:b (a) \\ >'), "@ @"];

/** Links with brackets in a target, or with a parameter that cannot be read. */
export function strayValue(random: Random): string {
  const link = () => {
    const params = [relation(random), ...random.list(0, 2, () => attribute(random))];
    if (random.oneIn(2)) params.splice(random.below(params.length + 1), 0, `; ${random.pick(UNREADABLE)}`);
    return `<${random.pick(TARGET_STARTS)}${padding(random)}?q${random.text(COMPARISONS, 4)}>${params.join("")}`;
  };
  return random.list(1, 3, link).join(random.pick([", ", ","]));
}

export function anyValue(random: Random): string {
  if (random.oneIn(12)) return strayValue(random);
  if (random.oneIn(4)) return plainValue(random);
  const kind = random.below(10);
  if (kind < 4) return wellFormed(random);
  if (kind < 8) return mutate(random, wellFormed(random));
  return random.pick(["", "</a>", "</a>; rel=", "</a>; rel=x; t="]) + random.text(DELIMITERS, 12);
}

/** The value's UTF-8, now and then with a byte that makes it something else. */
export function toBytes(random: Random, value: string): Uint8Array {
  const bytes = Buffer.from(value);
  if (random.oneIn(10)) bytes[random.below(bytes.length)] = 0x80 + random.below(0x80);
  return bytes;
}

export function anyOptions(random: Random) {
  return {
    base: random.pick([undefined, "https://b.example/c/d;p?q#f", "https://b.example", "urn:a:b"]),
    defaultRel: random.pick([undefined, undefined, "", "Related"]),
    ignoreAnchored: random.oneIn(5),
  };
}

// What the header under "Written correctly" lacks, or has in another form, beside the one that was pasted.

import { tokenize } from "../src/engine/state.ts";
import { type Finding, type Link, parse } from "../src/index.ts";
import { decodeExtValue } from "../src/link/ext-value.ts";
import { isSingleUse } from "../src/link/link.ts";
import { type LinkValue, readLinkValues } from "../src/link/validate/link-value.ts";
import { visible } from "./dom.ts";

const MAX_EXCERPT = 60;

const excerpt = (text: string): string =>
  `“${visible(text.length > MAX_EXCERPT ? `${text.slice(0, MAX_EXCERPT)}…` : text)}”`;

function lostParameters({ target, params }: LinkValue): string[] {
  const lost: string[] = [];
  // The first `rel` is not among the parameters.
  const kept = new Set(["rel"]);
  for (const { name, value } of params) {
    const what = `${excerpt(`${name}=${value.text}`)} of ${excerpt(target.text)}`;
    if (kept.has(name) && isSingleUse(name)) lost.push(`${what}, as only the first counts`);
    else if (name.endsWith("*") && !decodeExtValue(value.text)) lost.push(`${what}, which cannot be decoded`);
    else kept.add(name);
  }
  return lost;
}

function lostText(value: string, { code, offset }: Pick<Finding, "code" | "offset">): string[] {
  const rest = excerpt(value.slice(offset).replace(/(?<=.)[;,\r\n].*/s, ""));
  if (code === "missing-rel") return [`the link ${rest}, which has no relation type`];
  if (code === "too-many") return [`the link ${rest}, which has too many relation types or parameters`];
  // A control character in a quoted string has this code too, and is kept.
  return code === "unreadable" && !/\p{Cc}/u.test(value[offset])
    ? [`the unreadable text that starts with ${rest}`]
    : [];
}

/** What `parse` drops of a field line. */
export function leftOut(value: string): string[] {
  const lost = parse(value).problems.flatMap((problem) => lostText(value, problem));
  const links = [...readLinkValues(value, tokenize(value, []))];
  return [...lost, ...links.filter(({ rels }) => rels.length > 0).flatMap(lostParameters)];
}

/** What `format` had to write in another form. `after` are the links that were read back from its result. */
export function changed(before: readonly Link[], after: readonly Link[]): string[] {
  const changes = before.flatMap((link, index) => {
    const written = after[index];
    const uris = (["href", "rel", "anchor"] as const)
      .filter((name) => link[name] !== written[name])
      .map((name) => `${excerpt(link[name] ?? "")} is percent-encoded`);
    const params = link.params
      .filter(([name, value], at) => name !== written.params[at]?.[0] || value !== written.params[at][1])
      .map(([name]) => `${excerpt(name)} of ${excerpt(link.href)} is encoded, as a header holds only printable ASCII`);
    return [...uris, ...params];
  });
  // A link-value with several relation types would say all of it again.
  return [...new Set(changes)];
}

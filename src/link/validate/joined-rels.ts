// Advice on `rel="next last"`, which is valid, but which many clients take for one unknown name.

import { quote, type Warn } from "./finding.ts";
import { isHint } from "./hints.ts";
import type { Attributes } from "./link-value.ts";

const PAGING = /^(?:next|prev|previous|first|last)$/;

/** `rels` are in lower case. */
export function checkJoinedRels(link: Attributes, rels: readonly string[], warn: Warn): void {
  // Memento prescribes `rel="first memento"` (RFC 7089, section 2.2.4), and its clients expect it.
  if (rels.length < 2 || rels.includes("memento")) return;
  const isPager = rels.filter((rel) => PAGING.test(rel)).length > 1;
  const index = rels.findIndex((rel) => isHint(rel) || (isPager && PAGING.test(rel)));
  if (index < 0) return;
  const readers = isHint(rels[index]) ? "browsers" : "paging clients";
  const cause = `${readers} may miss ${quote(rels[index])}, as it shares its rel with another relation type`;
  warn("joined-rel", link.rels[index].at(), cause, "write a separate link for each relation type");
}

// Tells the kernel which links have no finding. A server sends few kinds of link, with ever new targets, so what
// follows a target is judged here once. A rule is skipped only on the grounds of what it says that it reads.

import type { Linter } from "../../link/validate/validate.ts";
import { BY_HOST, FIRST_IDENTITY_BIT, IS_CLEAN, READS_TARGET } from "./memory.ts";

/** The rules of which assembly/scanner/clean-links.ts can vouch that they find nothing. */
const KERNEL_RULES = ["target syntax", "duplicates"];

function identityBit(identity: string): number {
  let sum = 0;
  for (const char of identity) sum = (sum * 31 + char.charCodeAt(0)) % 65521;
  return 1 << (FIRST_IDENTITY_BIT + (sum % (32 - FIRST_IDENTITY_BIT)));
}

function judgeRest(rest: string, linter: Linter): number {
  const { rels, identities, hasFinding, open } = linter.foresee(rest);
  const left = open.filter(({ name }) => !KERNEL_RULES.includes(name));
  // The kernel compares a link-value only with the others, so it would miss the duplicate in rel="up up".
  const repeatsRel = new Set(rels).size < rels.length;
  if (hasFinding || repeatsRel || left.some(({ reads }) => reads === "response")) return 0;
  let answer = IS_CLEAN | (left.length > 0 ? READS_TARGET : 0);
  if (rels.some((rel) => /connect|dns/.test(rel))) answer |= BY_HOST;
  for (const identity of identities) answer |= identityBit(identity);
  return answer;
}

/** Answers ASK_LINK. The text is a whole link-value, or what follows its target from the ">" on. */
export function judgeLink(text: string, linter: Linter): number {
  if (text[0] === ">") return judgeRest(text, linter);
  return linter.check(text).length > 0 ? 0 : IS_CLEAN;
}

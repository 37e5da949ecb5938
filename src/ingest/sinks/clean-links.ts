// Tells the scanner which links have no finding. A server sends few kinds of link, with ever new targets,
// so what follows a target is validated here once, and assembly/scanner/clean-links.ts checks the targets.

import { parse } from "../../link/parse.ts";
import type { Settings } from "../../link/settings.ts";
import { validateValue } from "../../link/validate/validate.ts";
import { BY_HOST, FIRST_REL_BIT, IS_CLEAN, NEEDS_ORIGIN } from "../scanner/memory.ts";

/** The kernel remembers fewer, and only short ones. */
const MAX_REMEMBERED = 4096;

function relBit(rel: string): number {
  let sum = 0;
  for (const char of rel.toLowerCase()) sum = (sum * 31 + char.charCodeAt(0)) % 65521;
  return 1 << (FIRST_REL_BIT + (sum % (32 - FIRST_REL_BIT)));
}

function judge(rest: string, settings: Settings): number {
  const isClean = (target: string): boolean => validateValue(`<${target}${rest}`, settings).length === 0;
  const needsOrigin = !isClean("//e.example/path");
  if (needsOrigin && !isClean("//e.example")) return 0;
  let answer = IS_CLEAN | (needsOrigin ? NEEDS_ORIGIN : 0);
  for (const { rel } of parse(`<${rest}`)) answer |= relBit(rel) | (/connect|dns/i.test(rel) ? BY_HOST : 0);
  return answer;
}

/** Returns a function that answers ASK_LINK for the text from a target's ">" to the next link. */
export function linkJudge(settings: Settings): (rest: string) => number {
  const answers = new Map<string, number>();
  return (rest) => {
    const answer = answers.get(rest) ?? judge(rest, settings);
    if (answers.size === MAX_REMEMBERED) answers.clear();
    answers.set(rest, answer);
    return answer;
  };
}

import { innerTarget, insecureTarget } from "./addresses.ts";
import { canonicalChain, canonicalConflict, relativeCanonical } from "./canonicals.ts";
import { largeHead, nameInValue, notExposed } from "./delivery.ts";
import { staleHint } from "./early-hints.ts";
import { noReturnLink, unknownLanguage } from "./languages.ts";
import { doubleFetch, ignoredPreload } from "./preloads.ts";
import type { Rule } from "./rule.ts";
import { brokenTarget, redirectedTarget, wrongType } from "./targets.ts";

export const RULES: readonly Rule[] = [
  ignoredPreload,
  doubleFetch,
  staleHint,
  canonicalConflict,
  relativeCanonical,
  unknownLanguage,
  innerTarget,
  insecureTarget,
  notExposed,
  largeHead,
  nameInValue,
  brokenTarget,
  redirectedTarget,
  wrongType,
  canonicalChain,
  noReturnLink,
];

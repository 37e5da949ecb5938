// Tells quickly that a value has no finding. A server sends few kinds of link, with ever new targets,
// so what follows a target is validated once and remembered.

import type { Problem } from "../../engine/problems.ts";
import { tokenize } from "../../engine/state.ts";
import { LINK_WORDS, PARAM_COUNT, PARAM_WORDS, TARGET_END, TARGET_START } from "../../engine/tape.ts";
import { parse } from "../../link/parse.ts";
import { resolveAgainst } from "../../link/resolve.ts";
import { type Settings, settle } from "../../link/settings.ts";
import { validateValue } from "../../link/validate/validate.ts";

/** The parameters of a link that has no finding, if its target has none. */
interface CleanRest {
  rels: string[];
  /** Whether the target must be no more than an origin, as for `preconnect`. */
  needsOrigin: boolean;
}

/** Below the size at which `validate` warns, even if each character takes three bytes. */
const SURELY_SMALL = 1365;
const SMALL_IN_ASCII = 4096;
const MAX_REMEMBERED = 8192;

const URI_TEXT = String.raw`[\w.~!$&'()*+,;=:@/?-]*`;
const ENCODED = String.raw`${URI_TEXT}(?:%[\dA-Fa-f]{2}${URI_TEXT})*`;
const CLEAN_TARGET = new RegExp(`${ENCODED}(?:#${ENCODED})?>`, "y");
const ORIGIN = /^(?:https?:)?\/\/[^/?#]+\/?$/;

export class CleanValues {
  /** How many values it has vouched for. */
  count = 0;
  readonly #settings: Settings;
  readonly #rests = new Map<string, CleanRest | null>();

  constructor(defaultRel: string | undefined) {
    this.#settings = settle({ defaultRel });
  }

  /** False if `validate` might find something. */
  has(value: string, base: string | undefined): boolean {
    if (value.length > SURELY_SMALL && (value.length > SMALL_IN_ASCII || /[^\0-\x7f]/.test(value))) return false;
    const problems: Problem[] = [];
    const { words, length } = tokenize(value, problems);
    if (problems.length > 0) return false;
    // Validating a rest overwrites the tape.
    const spans: number[] = [];
    for (let at = 0; at < length; at += LINK_WORDS + words[at + PARAM_COUNT] * PARAM_WORDS) {
      spans.push(words[at + TARGET_START], words[at + TARGET_END]);
    }

    const rels: string[] = [];
    const targets: number[] = [];
    let repeatsRel = false;
    for (let at = 0; at < spans.length; at += 2) {
      CLEAN_TARGET.lastIndex = spans[at];
      if (!CLEAN_TARGET.test(value) || CLEAN_TARGET.lastIndex !== spans[at + 1] + 1) return false;
      const rest = this.#restOf(value.slice(spans[at + 1], spans[at + 2]));
      if (!rest || (rest.needsOrigin && !ORIGIN.test(value.slice(spans[at], spans[at + 1])))) return false;
      for (const rel of rest.rels) {
        repeatsRel ||= rels.includes(rel);
        rels.push(rel);
        targets.push(at);
      }
    }
    if (repeatsRel) {
      const keys = targets.map((at, index) => {
        const target = value.slice(spans[at], spans[at + 1]);
        const href = base === undefined ? target : resolveAgainst(target, base);
        // Hints to one origin are duplicates, whatever their paths.
        return `${rels[index]} ${
          /connect|dns/.test(rels[index])
            ? href
                .toLowerCase()
                .split("/", 3)[2]
                ?.replace(/[?#].*/, "")
            : href
        }`;
      });
      if (new Set(keys).size < keys.length) return false;
    }
    this.count++;
    return true;
  }

  /** `text` runs from a target's ">" to the next one's start. */
  #restOf(text: string): CleanRest | null {
    let rest = this.#rests.get(text);
    if (rest !== undefined) return rest;
    const after = text.replace(/,[\s,]*<\s*$/, "");
    const isClean = (target: string): boolean => validateValue(`<${target}${after}`, this.#settings).length === 0;
    const rels = (): string[] => parse(`<${after}`).all.map(({ rel }) => rel.toLowerCase());
    const needsOrigin = !isClean("//e.example/path");
    rest = !needsOrigin || isClean("//e.example") ? { rels: rels(), needsOrigin } : null;
    if (this.#rests.size === MAX_REMEMBERED) this.#rests.clear();
    this.#rests.set(` ${text}`.slice(1), rest);
    return rest;
  }
}

// Fits links from any format to the grammar of the Link field, which linksets and CoRE share.

import { TOKEN } from "../engine/grammar.ts";
import { MAX_PARAMS, MAX_RELS } from "../engine/tape.ts";
import { isSameLinkValue, isSingleUse, type Link, NO_PARAMS, type Param, textOf } from "../link/link.ts";
import { avoidStar, formatParam, isWritableRel } from "../link/writer.ts";
import { starredParam } from "./json.ts";
import { TEMPLATED } from "./template.ts";
import { isTemplated } from "./templated.ts";
import { isStarred, type Losses, plainName, rewrite, type WriteOptions } from "./writer.ts";

export interface LinkValueOptions extends WriteOptions {
  /** Joins neighbours that differ only in `rel`, as `format` does with this option. */
  merge?: boolean | undefined;
}

export interface Dialect {
  losses: Losses;
  anchorOf(link: Link): string | undefined;
  /** Matches a value that only the starred form can carry. */
  needsStar: RegExp;
  /** A parameter name that the format keeps for itself. */
  reserved?: string;
  /** Joins any neighbours that differ only in `rel`, and not just those of one link-value. */
  merge?: boolean | undefined;
}

export const NOT_ASCII = /[^ -~]/;
export const CONTROL = /[\0-\x1f\x7f]/;

function fitParams(link: Link, { losses, needsStar, reserved }: Dialect): readonly Param[] {
  const params: Param[] = [];
  const used = new Set<string>();
  const hasStarredTitle = link.params.some(([name]) => name === "title*");
  for (let param of needsStar === NOT_ASCII ? link.params.map(avoidStar) : link.params) {
    const [name, value, language] = param;
    if (!TOKEN.test(name) || name === "rel" || name === "anchor" || name === reserved) {
      losses.refuseParam(link, name);
      continue;
    }
    if (value === true && isStarred(param)) {
      losses.valueless(link, name);
      param = [name, ""];
    } else if (language && !/^[\w-]+$/.test(language)) {
      losses.approximate(link, `the language ${JSON.stringify(language)}`, "the text was kept");
      param = [name, value];
    }
    const written = isStarred(param) || (value !== true && needsStar.test(value)) ? `${plainName(name)}*` : name;
    if (isSingleUse(written) && (used.has(written) || (hasStarredTitle && written === "title*" && name === "title"))) {
      losses.approximate(link, `a second ${JSON.stringify(written)}`, "one was kept");
      continue;
    }
    used.add(written);
    params.push(written === name ? param : starredParam(written, textOf(param), param[2]));
  }
  if (isTemplated(link) && !used.has(TEMPLATED[0])) params.push(TEMPLATED);
  return params.length > 0 ? params : NO_PARAMS;
}

function isSameParams(a: readonly Param[], b: readonly Param[]): boolean {
  return a.length === b.length && a.every((param, at) => [0, 1, 2].every((part) => param[part] === b[at][part]));
}

/** Links that can be written, in runs that differ only in `rel`: one run for each link-value. */
export function toLinkValues(links: readonly Link[], dialect: Dialect): Link[][] {
  const runs: Link[][] = [];
  let last: Link | undefined;
  for (const link of links) {
    if (!isWritableRel(link.rel)) {
      dialect.losses.refuseRel(link);
      continue;
    }
    const anchor = dialect.anchorOf(link);
    const params = fitParams(link, dialect);
    if (params.length + (anchor === undefined ? 1 : 2) > MAX_PARAMS) {
      dialect.losses.refuse(link, `over ${MAX_PARAMS} parameters in a link`, "link");
      continue;
    }
    const run = runs.at(-1);
    const fitted = rewrite(link, anchor, params);
    const joins = run && run.length < MAX_RELS && run[0].href === link.href && run[0].anchor === anchor;
    const mayJoin = dialect.merge || (last && isSameLinkValue(last, link));
    if (mayJoin && joins && isSameParams(run[0].params, params)) run.push(fitted);
    else runs.push([fitted]);
    last = link;
  }
  return runs;
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** Writes `;name="value"` with its text as it is, for formats that are UTF-8 and not ASCII. */
export function formatUnicodeParam(param: Param): string {
  const [name, value] = param;
  if (value === true || isStarred(param) || CONTROL.test(value)) return `;${formatParam(param).slice(2)}`;
  return `;${name}=${quote(value)}`;
}

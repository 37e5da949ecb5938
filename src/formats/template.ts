// Templated links (RFC 6570), whichever format they came in.

import { baseOf, Link, type Param } from "../link/link.ts";
import { invalid, type LinkInit, toLink } from "../link/link-init.ts";
import { isAbsolute, resolveAgainst } from "../link/resolve.ts";
import { expandTemplate, type Variables, variableNames } from "./uri-template.ts";

export interface TemplateVariable {
  name: string;
  /** What identifies the variable globally, if the link has a `var-base` (RFC 9652, section 2.1). */
  uri: string | undefined;
}

export const TEMPLATED: Param = ["templated", "true"];

/** The template to pass on. One that starts with an expression has no meaningful `href`. */
export function templateOf(link: Link): string {
  return link.target.startsWith("{") ? link.target : link.href;
}

/** The plain link that a templated one stands for, with its target and its anchor expanded. */
export function expandLink(item: Link | LinkInit, variables: Variables = {}): Link {
  const link = toLink(item);
  if (typeof variables !== "object" || variables === null) throw invalid("variables", variables);
  const base = baseOf(link);
  const resolve = (reference: string): string => (base === undefined ? reference : resolveAgainst(reference, base));
  const target = expandTemplate(base === undefined ? link.href : link.target, variables);
  const anchor = link.anchor?.includes("{") ? expandTemplate(link.anchor, variables) : link.anchor;
  const context = anchor === undefined || anchor === link.anchor ? link.context : resolve(anchor);
  const params = link.params.filter(([name]) => name !== "templated" && name !== "var-base");
  return new Link(target, resolve(target), link.rel, anchor, context, params, base);
}

/**
 * The URL of a templated link. The target is expanded first and resolved after, so `{?page}` keeps
 * the path of the base. Throws a `TypeError` for a malformed template.
 */
export function expand(link: Link | Pick<LinkInit, "href">, variables?: Variables): string {
  return expandLink(link instanceof Link ? link : { rel: "", ...link }, variables).href;
}

/** The variables of the link's target and anchor, in order. */
export function templateVariables(link: Link): TemplateVariable[] {
  const names = variableNames(link.target + (link.anchor ?? ""));
  const varBase = link.get("var-base");
  const context = link.context?.includes("{") ? baseOf(link) : link.context;
  const uriOf = (name: string): string | undefined => {
    if (varBase === undefined) return undefined;
    if (isAbsolute(varBase)) return resolveAgainst(name, varBase);
    if (context && isAbsolute(context)) return resolveAgainst(name, resolveAgainst(varBase, context));
    return varBase.replace(/[?#].*/s, "").replace(/(^|\/)[^/]*$/, "$1") + name;
  };
  return Array.from(names, (name) => ({ name, uri: uriOf(name) }));
}

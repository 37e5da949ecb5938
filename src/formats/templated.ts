// Tells a templated link from a plain one. It stands apart from template.ts, which the client loads only to expand one.

import { Link } from "../link/link.ts";

/** A link of a `Link-Template` field, which is a template without a parameter that says so. */
export class TemplateLink extends Link {}

/** Whether the link has `templated=true`, or came from a `Link-Template` field. */
export function isTemplated(link: Link): boolean {
  return link instanceof TemplateLink || /^(?:true)?$/i.test(link.get("templated") ?? "false");
}

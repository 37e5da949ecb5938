// application/linkset (RFC 9264, section 4.1), which is also the syntax of Memento TimeMaps.

import { build } from "../link/builder.ts";
import { format } from "../link/format.ts";
import type { Link } from "../link/link.ts";
import type { LinkItems } from "../link/link-init.ts";
import type { Links } from "../link/links.ts";
import { LinkCollector } from "../link/parse.ts";
import type { ParseOptions } from "../link/settings.ts";
import { conclude, type DocumentInput, decodeDocument, settleDocument, tokenizeDocument } from "./document.ts";
import { type Dialect, type LinkValueOptions, NOT_ASCII, toLinkValues } from "./link-values.ts";
import { Losses, listWriter, resolvedAnchor, type Writer, writeAll } from "./writer.ts";

/** Reads a linkset or a TimeMap. It is `parse`, but line breaks are no problem and `maxLength` is 256 MiB. */
export function parseLinkset(input: DocumentInput, options?: ParseOptions): Links {
  const settings = settleDocument(options);
  const text = decodeDocument(input, settings.maxLength);
  const [{ words, length }, problems] = tokenizeDocument(text);
  const collector = new LinkCollector();
  build(text, words, 0, length, settings, collector, problems);
  return conclude(collector.all, problems, settings);
}

function linkValueWriter(
  name: string,
  anchorOf: Dialect["anchorOf"],
  separator: string,
  options?: LinkValueOptions,
): Writer {
  const dialect = { losses: new Losses(name, options), anchorOf, needsStar: NOT_ASCII, merge: options?.merge };
  return listWriter((links) => toLinkValues(links, dialect).map((run) => format(run, { merge: true })), { separator });
}

/** A linkset should stand alone, so every known context is spelled out (section 4). */
export const explicitAnchor = (link: Link): string | undefined => link.context ?? link.anchor;

export function linksetWriter(options?: LinkValueOptions): Writer {
  return linkValueWriter("a linkset", explicitAnchor, ",\n", options);
}

/** Writes a field value as `format` does, but reports what it cannot hold. */
export function headerWriter(options?: LinkValueOptions): Writer {
  return linkValueWriter("a Link field", resolvedAnchor, ", ", options);
}

/** Writes one link-value on each line, in ASCII, with its context as the anchor. */
export function formatLinkset(links: LinkItems, options?: LinkValueOptions): string {
  return writeAll(linksetWriter(options), links);
}

// The only way that the report makes markup. Whatever is put into it is escaped, unless it was made here.

import { printable } from "../ingest/output/escape.ts";

export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

type Content = Html | string | number | false | null | undefined | readonly Content[];

function toMarkup(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(toMarkup).join("");
  if (content === false || content === null || content === undefined) return "";
  return printable(`${content}`).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** A template tag. Line breaks in the template are dropped with their indent. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(parts.map((part, index) => part.replace(/\n */g, "") + toMarkup(contents[index])).join(""));
}

export const grouped = (count: number): string => `${count}`.replace(/\B(?=(?:\d{3})+$)/g, ",");

export const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A share as a CSS length. */
export const percent = (share: number): string => `${Math.round(share * 10_000) / 100}%`;

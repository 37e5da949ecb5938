// The pieces that the sections of the report share.

import { counted, type Html, html } from "./html.ts";

const NAMED_FILES = 3;

export function filesName(files: readonly string[]): string {
  const named = files.slice(0, NAMED_FILES).map((file) => (file === "-" ? "standard input" : file));
  const more = files.length - named.length;
  return named.join(", ") + (more > 0 ? ` and ${counted(more, "more file")}` : "") || "no files";
}

export function section(title: string, aside: string, body: Html, className = ""): Html {
  return html`<section class="${className}"><header><h2>${title}</h2><p>${aside}</p></header>${body}</section>`;
}

export const note = (text: string): Html => html`<p class="note">${text}</p>`;

/** Lets a URL wrap after a slash or before its query, rather than inside a word. */
export const breakable = (name: string): Html[] =>
  name.split(/(?<=[^/]\/)(?!\/)|(?=[?&])/).map((part, index) => html`${index > 0 && html`<wbr>`}${part}`);

// The half of the page that reads one header.

import { type Finding, format, type Link, parse, validate } from "../src/index.ts";
import { counted, grouped } from "../src/report/html.ts";
import { byId, element, visible } from "./dom.ts";
import { type Field, findFields } from "./fields.ts";

/** More rows than this make typing slow. */
const MAX_ROWS = 500;

const input = byId<HTMLTextAreaElement>("input");
const base = byId<HTMLInputElement>("base");

/** A finding, and the part of the whole text that it is about. */
interface Mark extends Field {
  finding: Finding;
}

/** A finding has only an offset, so its mark covers the token that starts there. */
function locate(finding: Finding, value: string, field: Field): Mark {
  const at = Math.max(0, Math.min(finding.offset, value.length - 1));
  const token = /<[^<>\n]*>|"[^"\n]*"|[^\s;,"<>]+|[\s\S]/y;
  token.lastIndex = at;
  const start = field.start + at;
  return { finding, start, end: start + (token.exec(value)?.[0].length ?? 0) };
}

function showMarkedText(text: string, fields: Field[], marks: Mark[]): void {
  const parts = document.createDocumentFragment();
  let at = 0;
  let index = 0;
  const take = (end: number): string => {
    const start = at;
    at = Math.max(at, end);
    return visible(text.slice(start, at));
  };
  for (const field of fields) {
    parts.append(element("span", "other", take(field.start)));
    for (; index < marks.length && marks[index].start <= field.end; index++) {
      const { start, end, finding } = marks[index];
      parts.append(take(start));
      const mark = element("mark", finding.severity, take(Math.min(end, marks[index + 1]?.start ?? end)));
      mark.dataset.number = String(index + 1);
      mark.title = finding.message;
      parts.append(mark);
    }
    parts.append(take(field.end));
  }
  parts.append(element("span", "other", take(text.length)));
  byId("marked").replaceChildren(parts);
}

function findingItem({ finding, start, end }: Mark, index: number): HTMLElement {
  const button = element(
    "button",
    finding.severity,
    element("span", "number", String(index + 1)),
    element("span", "", element("strong", "", `${finding.severity}: ${finding.code}`), " ", finding.message),
  );
  button.type = "button";
  button.title = "Select this place in the input";
  button.addEventListener("click", () => {
    input.focus();
    input.setSelectionRange(start, end);
  });
  return element("li", "", button);
}

function linkRow({ rel, href, anchor, params }: Link): HTMLElement {
  const pairs = anchor === undefined ? params : [["anchor", anchor] as const, ...params];
  const chips = pairs.map(([name, value]) =>
    element("span", "param", element("b", "", visible(name)), value === true ? "" : `=${visible(value)}`),
  );
  const cells = [element("td", "rel", visible(rel)), element("td", "href", visible(href)), element("td", "", ...chips)];
  return element("tr", "", ...cells);
}

function showWritten(links: Link[], hasWarnings: boolean): void {
  let written = "";
  let note = hasWarnings ? "The syntax is repaired. Warnings are advice, and are left to you." : "";
  try {
    written = links.length > 0 ? `Link: ${format(links)}` : "";
  } catch (error) {
    note = `These links cannot be written: ${(error as Error).message}`;
  }
  byId("written").textContent = written;
  byId("written-note").textContent = note;
  Object.assign(byId("copy"), { textContent: "Copy", disabled: !written });
}

const shown = (total: number): string => (total > MAX_ROWS ? `; the first ${grouped(MAX_ROWS)} are shown` : "");

function show(text: string, options: { base?: string }): void {
  const fields = findFields(text);
  const values = fields.map(({ start, end }) => text.slice(start, end));
  const marks = values.flatMap((value, index) =>
    validate(value, options).map((finding) => locate(finding, value, fields[index])),
  );
  const errors = marks.filter(({ finding }) => finding.severity === "error").length;
  const summary = `${counted(errors, "error")}, ${counted(marks.length - errors, "warning")}${shown(marks.length)}`;
  byId("summary").textContent = fields.length > 0 ? summary : "No Link field";
  showMarkedText(text, fields, marks.slice(0, MAX_ROWS));
  byId("findings").replaceChildren(...marks.slice(0, MAX_ROWS).map(findingItem));

  const links = parse(values, options).all;
  byId("link-count").textContent = counted(links.length, "link") + shown(links.length);
  byId("rows").replaceChildren(...links.slice(0, MAX_ROWS).map(linkRow));
  // Without the base, so that relative targets stay as their author wrote them.
  showWritten([...parse(values)], marks.length > errors);
}

/** Shows what the inputs hold now. */
export function inspect(): void {
  const url = base.value.trim();
  const usable = /^[a-z][a-z\d+.-]*:/i.test(url);
  byId("error").textContent = url && !usable ? "The base is not used: it must be absolute, such as https://…" : "";
  try {
    show(input.value, usable ? { base: url } : {});
  } catch (error) {
    show("", {});
    byId("error").textContent = (error as Error).message;
  }
}

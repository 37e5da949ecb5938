// The half of the page that reads pasted headers, one response at a time.

import { type Finding, type Link, LinkLimitError, parse, validate } from "../src/index.ts";
import { baseProblem } from "../src/link/base.ts";
import { isAbsolute } from "../src/link/resolve.ts";
import { counted, grouped } from "../src/report/html.ts";
import { explainFlags } from "./advice.ts";
import { byId, element, visible } from "./dom.ts";
import { type Mark, showMarks, toMark } from "./marks.ts";
import { type PastedResponse, readPaste } from "./responses.ts";
import { showWritten } from "./written.ts";

/** More rows than this make typing slow. */
const MAX_ROWS = 500;
const MAX_RESPONSES = 30;

const input = byId<HTMLTextAreaElement>("input");
const base = byId<HTMLInputElement>("base");

interface Checked extends PastedResponse {
  findings: Finding[];
}

/** The responses of the input, and the one that the user has chosen of them. */
let responses: Checked[] = [];
let chosen: number | undefined;

function linkRow({ rel, href, anchor, params }: Link): HTMLElement {
  const pairs = anchor === undefined ? params : [["anchor", anchor] as const, ...params];
  const chips = pairs.map(([name, value]) =>
    element("span", "param", element("b", "", visible(name)), value === true ? "" : `=${visible(value)}`),
  );
  const cells = [element("td", "rel", visible(rel)), element("td", "href", visible(href)), element("td", "", ...chips)];
  return element("tr", "", ...cells);
}

/** The reader gives no places, so the values are looked for in order. One that it has had to unescape is not found. */
function selectInInput(index: number, { line, start, end }: Mark): void {
  // On a touch screen the keyboard would cover the mark.
  if (matchMedia("(pointer: coarse)").matches) return;
  const { values } = responses[index];
  const earlier = [...responses.slice(0, index).flatMap((response) => response.values), ...values.slice(0, line)];
  const asTyped = (text: string): string => text.replaceAll("\r\n", "\n");
  let from = 0;
  for (const value of earlier.map(asTyped)) {
    const found = input.value.indexOf(value, from);
    if (found >= 0) from = found + value.length;
  }
  const at = input.value.indexOf(asTyped(values[line]), from);
  if (at < 0) return;
  const place = (offset: number): number => at + asTyped(values[line].slice(0, offset)).length;
  input.focus({ preventScroll: true });
  input.setSelectionRange(place(start), place(end));
}

function summaryOf({ values, findings }: Checked): string {
  const errors = findings.filter(({ severity }) => severity === "error").length;
  if (values.length === 0) return "No Link field";
  return `${counted(errors, "error")}, ${counted(findings.length - errors, "warning")}`;
}

const shown = (total: number): string => (total > MAX_ROWS ? `; the first ${grouped(MAX_ROWS)} are shown` : "");

function showResponse(index: number): void {
  const response = responses[index] ?? { values: [], base: undefined, findings: [] };
  const { values, base, findings } = response;
  for (const [at, button] of [...byId("responses").children].entries()) button.ariaPressed = String(at === index);
  byId("summary").textContent = summaryOf(response) + shown(findings.length);
  const marks = findings.slice(0, MAX_ROWS).map((finding) => toMark(finding, values));
  showMarks(values, marks, (mark) => selectInInput(index, mark));

  const links = parse(values, { base }).all;
  const from = base === undefined ? "" : ` from ${visible(base)}`;
  byId("link-count").textContent = counted(links.length, "link") + from + shown(links.length);
  byId("rows").replaceChildren(...links.slice(0, MAX_ROWS).map(linkRow));
  showWritten(values, findings);
}

function responseButton(response: Checked, index: number): HTMLElement {
  const name = element("strong", "", String(response.status ?? `Response ${index + 1}`));
  const button = element("button", "", name, " ", summaryOf(response));
  button.type = "button";
  button.addEventListener("click", () => {
    chosen = index;
    showResponse(index);
  });
  return button;
}

/** The first response with a finding, or else the first with a Link field. */
function mostWanted(): number {
  const index = responses.findIndex(({ findings }) => findings.length > 0);
  return index >= 0
    ? index
    : Math.max(
        0,
        responses.findIndex(({ values }) => values.length > 0),
      );
}

/** Returns what there is to say about the text. */
function show(text: string, base: string | undefined): string[] {
  const { responses: all, notes } = readPaste(text, base);
  const checked = all.slice(0, MAX_RESPONSES).map((response) => ({
    ...response,
    findings: validate(response.values, { base: response.base }),
  }));
  if (checked.length !== responses.length) chosen = undefined;
  responses = checked;
  byId("responses").replaceChildren(...(all.length > 1 ? responses.map(responseButton) : []));
  showResponse(chosen ?? mostWanted());
  if (all.length > MAX_RESPONSES) {
    notes.push(
      `only ${MAX_RESPONSES} of ${grouped(all.length)} responses are shown; drop the file for a report on all`,
    );
  }
  return notes.map((note) => `Note: ${explainFlags(note)}`);
}

/** Shows what the inputs hold now. */
export function inspect(): void {
  const url = base.value.trim();
  const problem = isAbsolute(url) ? baseProblem(url) : url && "must be absolute, such as https://example.com/";
  const messages = problem ? [`The base is not used: it ${problem}`] : [];
  base.ariaInvalid = String(Boolean(problem));
  try {
    messages.push(...show(input.value, problem || !url ? undefined : url));
  } catch (error) {
    if (!(error instanceof LinkLimitError)) throw error;
    show("", undefined);
    messages.push(`A value is longer than ${grouped(error.limit)} characters. Drop it as a file for a report.`);
  }
  byId("error").textContent = messages.join("\n");
}

// Shows a response's findings: as marks in its field lines, and as a list that leads to them.

import type { Finding } from "../src/index.ts";
import { byId, element, visible } from "./dom.ts";

/** A finding, and the part of a field line that it is about. */
export interface Mark {
  finding: Finding;
  line: number;
  start: number;
  end: number;
}

/** A finding has only an offset, so its mark covers the token that starts there. */
export function toMark(finding: Finding, values: readonly string[]): Mark {
  // `validate` names the line where there are several.
  const [lead = "", number = 1] = /^field line (\d+): /.exec(finding.message) ?? [];
  const line = Number(number) - 1;
  const start = Math.max(0, Math.min(finding.offset, values[line].length - 1));
  const token = /<[^<>\n]*>|"[^"\n]*"|[^\s;,"<>]+|[\s\S]/y;
  token.lastIndex = start;
  const end = start + (token.exec(values[line])?.[0].length ?? 0);
  return { finding: { ...finding, message: finding.message.slice(lead.length) }, line, start, end };
}

function markedLine(value: string, marks: Mark[], firstNumber: number): HTMLElement {
  const line = element("div", "", element("span", "other", /^link:/i.test(value) ? "" : "Link: "));
  let at = 0;
  const take = (end: number): string => {
    const start = at;
    at = Math.max(at, end);
    // A fold has a carriage return, which the user did not see.
    return visible(value.slice(start, at).replaceAll("\r", ""));
  };
  for (const [index, { start, end, finding }] of marks.entries()) {
    line.append(take(start));
    const mark = element("mark", finding.severity, take(Math.min(end, marks[index + 1]?.start ?? end)));
    mark.dataset.number = String(firstNumber + index);
    mark.title = finding.message;
    line.append(mark);
  }
  line.append(take(value.length));
  return line;
}

function goTo(number: number): void {
  for (const mark of byId("marked").querySelectorAll("mark")) {
    const isWanted = mark.dataset.number === String(number);
    if (mark.classList.toggle("current", isWanted)) mark.scrollIntoView({ block: "nearest" });
  }
}

/** `onChoose` hears of a click on a finding. */
export function showMarks(values: readonly string[], marks: Mark[], onChoose: (mark: Mark) => void): void {
  const lines = document.createDocumentFragment();
  let number = 1;
  for (const [index, value] of values.entries()) {
    const own = marks.filter(({ line }) => line === index);
    lines.append(markedLine(value, own, number));
    number += own.length;
  }
  byId("marked").replaceChildren(lines);

  const items = marks.map((mark, index) => {
    const { severity, code, message } = mark.finding;
    const button = element(
      "button",
      severity,
      element("span", "number", String(index + 1)),
      element("span", "", element("strong", "", `${severity}: ${code}`), " ", message),
    );
    button.type = "button";
    button.title = "Show this place";
    button.addEventListener("click", () => {
      onChoose(mark);
      goTo(index + 1);
    });
    return element("li", "", button);
  });
  byId("findings").replaceChildren(...items);
}

// The header as `format` writes it, and how that differs from what was pasted.

import { type Finding, format, parse } from "../src/index.ts";
import { counted, grouped } from "../src/report/html.ts";
import { changed, leftOut } from "./changes.ts";
import { byId, element } from "./dom.ts";

const MAX_ITEMS = 10;
/** The codes of text that is left out, and not repaired. */
const LOSSES: readonly Finding["code"][] = ["missing-rel", "too-many", "bad-encoding", "unreadable"];

function items(label: string, className: string, texts: string[]): HTMLElement[] {
  const shown = texts.slice(0, MAX_ITEMS);
  if (texts.length > MAX_ITEMS) shown.push(`${grouped(texts.length - MAX_ITEMS)} more`);
  return shown.map((text) => element("li", className, element("strong", "", `${label}:`), " ", text));
}

export function showWritten(values: readonly string[], findings: readonly Finding[]): void {
  // Without the base, so that relative targets stay as their author wrote them.
  const links = parse(values);
  const value = format(links);
  const repairs = findings.filter(({ severity, code }) => severity === "error" && !LOSSES.includes(code));
  const codes = [...new Set(repairs.map(({ code }) => code))].join(", ");
  byId("changes").replaceChildren(
    ...items("Left out", "error", values.flatMap(leftOut)),
    ...items("Changed", "warning", changed(links.all, parse(value, { maxLength: Infinity }).all)),
    ...items("Repaired", "", codes ? [`${counted(repairs.length, "error")} of syntax (${codes})`] : []),
  );
  const hasWarnings = findings.some(({ severity }) => severity === "warning");
  byId("written").textContent = value && `Link: ${value}`;
  byId("written-note").textContent = hasWarnings ? "Warnings are advice, and are left to you." : "";
  Object.assign(byId("copy"), { textContent: "Copy", disabled: !value });
}

export async function copyWritten(): Promise<void> {
  try {
    await navigator.clipboard.writeText(byId("written").textContent ?? "");
    byId("copy").textContent = "Copied";
  } catch {
    getSelection()?.selectAllChildren(byId("written"));
    byId("copy").textContent = "Selected: press Ctrl+C";
  }
}

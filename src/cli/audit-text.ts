// The findings of `linkwire audit` as a person reads them.

import type { Conclusion } from "../audit/conclude.ts";
import { byCode, causeOf, type Group } from "../audit/findings.ts";
import { uncheckedSentences } from "../audit/summary.ts";
import { printable } from "../ingest/output/escape.ts";
import type { Paint } from "../ingest/output/style.ts";
import type { Elsewhere } from "./audit-live.ts";
import { counted, grouped } from "./terminal.ts";

const TARGETS_SHOWN = 5;
const ORIGINS_SHOWN = 3;

/** As in `4 Mar 14:17`, in UTC. */
function timeName(time: number, hasYear: boolean): string {
  const [, day, month, year, clock] = new Date(time).toUTCString().split(" ");
  return `${Number(day)} ${month} ${hasYear ? `${year} ` : ""}${clock.slice(0, 5)}`;
}

function spanName({ first, last }: Group): string {
  if (first === undefined || last === undefined) return "";
  const hasYear = new Date(first).getUTCFullYear() !== new Date(last).getUTCFullYear();
  const [from, to] = [timeName(first, hasYear), timeName(last, hasYear)];
  return from === to ? ` on ${from}` : ` from ${from} to ${to}`;
}

function sightings(group: Group): string {
  const { count, url, file, record } = group;
  const example = url === undefined ? `${file}:${record}` : `${url} (${file}:${record})`;
  return `in ${counted(count, "response")}${spanName(group)}${count === 1 ? ":" : ", such as"} ${example}`;
}

/** The targets of one code. A fix stands after the last of those in a row that share it. */
function section(groups: readonly Group[], paint: Paint): string {
  const [{ code, severity }] = groups;
  const shown = groups.slice(0, TARGETS_SHOWN);
  const lines = [`${paint(severity === "error" ? "red" : "yellow", `${severity}:`)} ${paint("bold", code)}`];
  for (const [index, group] of shown.entries()) {
    lines.push(`  ${printable(causeOf(group))}`, `  ${paint("dim", printable(sightings(group)))}`);
    if (index === shown.length - 1 && groups.length > shown.length)
      lines.push(`  and ${counted(groups.length - shown.length, "more target")}, which --json lists`);
    if (group.fix !== shown[index + 1]?.fix) lines.push(`  Fix: ${printable(group.fix)}.`);
  }
  return `${lines.join("\n")}\n\n`;
}

export const findingsText = (groups: readonly Group[], paint: Paint): string =>
  byCode(groups)
    .map((same) => section(same, paint))
    .join("");

function elsewhereSentence(elsewhere: Elsewhere, count: number): string {
  const origins = [...elsewhere].sort(([, a], [, b]) => b - a).map(([origin]) => `--allow-origin ${origin}`);
  const flags = origins.slice(0, ORIGINS_SHOWN).join(" ") + (origins.length > ORIGINS_SHOWN ? " and so on" : "");
  return count === 1
    ? `1 target is on another origin, and was not checked; to request it, add ${flags}`
    : `${grouped(count)} targets are on other origins, and were not checked; to request them, add ${flags}`;
}

/** Says what was and was not checked. `known` is how many findings a baseline has left out. */
export function closingLine(
  { groups, responses, links, unchecked }: Conclusion,
  known = 0,
  elsewhere?: Elsewhere,
): string {
  const errors = groups.filter(({ severity }) => severity === "error").length;
  const found = `${counted(errors, "error")} and ${counted(groups.length - errors, "warning")}`;
  const sentences = [`${found} in ${counted(responses, "response")} with ${counted(links, "link")}.`];
  if (known > 0) sentences.push(`${grouped(known)} more ${known === 1 ? "is" : "are"} known from the baseline.`);
  const count = [...(elsewhere?.values() ?? [])].reduce((sum, targets) => sum + targets, 0);
  sentences.push(...uncheckedSentences({ ...unchecked, targets: unchecked.targets - count }));
  // It comes last and has no full stop, so that its flags can be copied.
  if (elsewhere && count > 0) sentences.push(elsewhereSentence(elsewhere, count));
  return sentences.join(" ");
}

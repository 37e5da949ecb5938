// The two lists of findings: those of lint, and those that only an audit has.

import { byCode, causeOf, type Group } from "../audit/findings.ts";
import { uncheckedSentences } from "../audit/summary.ts";
import type { ReportCounts } from "../ingest/sinks/report.ts";
import type { FindingSummary } from "../ingest/sinks/summaries.ts";
import { formatTime } from "../ingest/time.ts";
import { counted, grouped, type Html, html, percent } from "./html.ts";
import { breakable, filesName, note, section } from "./parts.ts";
import { type Timeline, timeName } from "./timeline.ts";

const TARGETS_SHOWN = 5;

/** The value, with the target, parameter or character at the offset marked. */
function excerpt(value: string, offset: number): Html {
  const marked = /^(?:<[^>]*>|(?:"[^";,]*"|[^;,<>"])+(?<! )|.)/su.exec(value.slice(offset))?.[0] ?? "";
  return html`<pre>${value.slice(0, offset)}<mark>${marked || " "}</mark>${value.slice(offset + marked.length)}</pre>`;
}

/** When a finding was seen, and where that lies in the time of the whole report. */
function seen(times: readonly number[], timeline: Timeline | undefined): Html | false {
  if (times.length === 0) return false;
  const [from, to] = [times.reduce((a, b) => Math.min(a, b)), times.reduce((a, b) => Math.max(a, b))];
  const [first, last] = [from, to].map(formatTime);
  const { start, end } = timeline ?? { start: from, end: to + 1 };
  const place = (time: number): number => Math.min(Math.max((time - start) / (end - start), 0), 1);
  return html`<div class="seen">
    <dl>
      <div><dt>First</dt><dd><time datetime="${first}">${timeName(from)}</time></dd></div>
      <div><dt>Last</dt><dd><time datetime="${last}">${timeName(to)}</time></dd></div>
    </dl>
    <div class="track"><i style="margin-left:min(${percent(place(from))},100% - 6px);width:${percent(place(to) - place(from))}"></i></div>
  </div>`;
}

function entry(
  { code, severity, count }: Pick<Group, "code" | "severity" | "count">,
  when: Html | false,
  example: Html,
): Html {
  return html`<li class="${severity}">
    <div class="facts">
      <h3><span class="badge">${severity}</span> <code>${code}</code></h3>
      <p class="count"><strong>${grouped(count)}</strong>×</p>
      ${when}
    </div>
    <div class="example">${example}</div>
  </li>`;
}

const fixOf = (fix: string | undefined): Html | false =>
  fix !== undefined && html`<p class="fix"><strong>Fix:</strong> ${fix}</p>`;

function finding(summary: FindingSummary, timeline: Timeline | undefined): Html {
  const { first, last, example } = summary;
  const [, cause = example.message, fix] = /^(.*) at offset \d+; (.*)$/s.exec(example.message) ?? [];
  const body = html`<p><span class="place">${filesName([example.file])}:${example.record}:</span> ${cause}</p>
    ${excerpt(example.value, example.offset)}${fixOf(fix)}`;
  const times = first === null || last === null ? [] : [first, last].map(Date.parse);
  return entry(summary, seen(times, timeline), body);
}

export function lintFindings({ findings: all, stats }: ReportCounts, timeline: Timeline | undefined): Html {
  if (all.length === 0) {
    return section(
      "Findings",
      "",
      note(stats.values > 0 ? "No Link value has an error or a warning." : "There are no Link values."),
    );
  }
  const list = html`<ol class="findings">${all.map((summary) => finding(summary, timeline))}</ol>`;
  return section("Findings", "errors first, then the most frequent", list);
}

function target(group: Group): Html {
  const { count, url, file, record } = group;
  return html`<div class="target">
    <p>${breakable(causeOf(group))}</p>
    <p class="place">in ${counted(count, "response")}${count === 1 ? ":" : ", such as"} ${url !== undefined && html`${breakable(url)} `}(${filesName([file])}:${record})</p>
  </div>`;
}

/** The targets of one code. */
function auditFinding(groups: readonly Group[], timeline: Timeline | undefined): Html {
  const shown = groups.slice(0, TARGETS_SHOWN);
  const more = groups.length - shown.length;
  const body = html`${shown.map(target)}
    ${more > 0 && html`<p class="target">and ${counted(more, "more target")}, which <code>linkwire audit --json</code> lists</p>`}
    ${fixOf(groups[0].fix)}`;
  const count = groups.reduce((sum, group) => sum + group.count, 0);
  const times = groups.flatMap(({ first, last }) => (first === undefined || last === undefined ? [] : [first, last]));
  return entry({ ...groups[0], count }, seen(times, timeline), body);
}

export function auditFindings({ audit }: ReportCounts, timeline: Timeline | undefined): Html | false {
  if (!audit || audit.links === 0) return false;
  const entries = byCode(audit.groups).map((groups) => auditFinding(groups, timeline));
  const unchecked = uncheckedSentences(audit.unchecked).join(" ");
  const body = html`${entries.length > 0 ? html`<ol class="findings">${entries}</ol>` : note("The input shows no link that fails.")}
    ${unchecked !== "" && note(unchecked)}`;
  return section("Do the links work?", "by their responses, pages and targets", body, "audit");
}

// The page of `linkwire report`: one HTML string with no script, which asks for nothing over the network.

import type { ReportCounts } from "../ingest/sinks/report.ts";
import { auditFindings, lintFindings } from "./findings.ts";
import { counted, grouped, Html, html, percent } from "./html.ts";
import { breakable, filesName, note, section } from "./parts.ts";
import { STYLE } from "./style.ts";
import { chart, spanName, type Timeline, toTimeline } from "./timeline.ts";

export interface ReportData extends ReportCounts {
  files: readonly string[];
  /** The flags that chose the links, such as `--rel preload`. */
  filters?: readonly string[];
  /** What was said about the input, and how much more there was to say. */
  notes?: { readonly shown: readonly string[]; readonly more: number };
}

const TOP_NAMES = 10;
const TOP_TARGETS = 20;

type Counts = readonly (readonly [name: string, links: number])[];

const sum = (counts: Counts): number => counts.reduce((total, [, count]) => total + count, 0);
const ranked = (table: Record<string, number>): Counts => Object.entries(table).sort(([, a], [, b]) => b - a);

function inexact(error = 0): Html | false {
  return error > 0 && note(`Not exact: there were too many names, so a count may be up to ${grouped(error)} too low.`);
}

function totals({ stats, findings, audit }: ReportData): Html {
  const countOf = (severity: string): number =>
    [...findings, ...(audit?.groups ?? [])].reduce(
      (total, finding) => total + (finding.severity === severity ? finding.count : 0),
      0,
    );
  const [errors, warnings] = [countOf("error"), countOf("warning")];
  const tiles = [
    ["Links", stats.links, ""],
    ["Link values", stats.values, ""],
    ["Records", stats.records, ""],
    ["Errors", errors, errors > 0 ? "error" : ""],
    ["Warnings", warnings, warnings > 0 ? "warning" : ""],
  ] as const;
  return html`<dl class="totals">
    ${tiles.map(([name, count, tone]) => html`<div class="${tone}"><dt>${name}</dt><dd>${grouped(count)}</dd></div>`)}
  </dl>`;
}

function remarks({ stats: { unread }, notes }: ReportData): Html | false {
  const { shown = [], more = 0 } = notes ?? {};
  const title =
    unread > 0
      ? `${grouped(unread)} ${unread === 1 ? "record or file" : "records or files"} could not be read, so links may be missing.`
      : "About the input";
  return (
    (unread > 0 || shown.length > 0) &&
    html`<aside class="${unread > 0 ? "error" : "warning"}"><strong>${title}</strong><ul>
      ${shown.map((text) => html`<li>${text}</li>`)}
      ${more > 0 && html`<li>and ${grouped(more)} more</li>`}
    </ul></aside>`
  );
}

function overTime({ hours, stats }: ReportData, timeline: Timeline | undefined): Html {
  if (!timeline) {
    return section(
      "Links over time",
      "",
      note(stats.links > 0 ? "No link in this input has a time." : "There are no links."),
    );
  }
  const untimed = hours.find(([hour]) => hour === null)?.[1];
  const body = html`${chart(timeline)}
    ${untimed !== undefined && note(`Left out for lack of a time: ${counted(untimed, "link")}.`)}
    ${inexact(stats.maxError.groups)}`;
  return section("Links over time", `by ${timeline.unit.name}, in UTC`, body);
}

function shareOf(count: number, total: number): string {
  const share = (100 * count) / total;
  return share < 0.1 ? "<0.1%" : `${share.toFixed(1)}%`;
}

/** `rests` are rows after the named ones, such as that for all others. */
function ranking(heading: string, counts: Counts, rests: Counts, total: number, error?: number): Html {
  const others = rests.filter(([, count]) => count > 0);
  if (counts.length + others.length === 0) return note("There are no links.");
  const most = Math.max(...counts.map(([, count]) => count));
  const row = ([name, count]: Counts[number], isRest: boolean): Html => html`<tr class="${isRest && "rest"}">
    <th scope="row">${breakable(name || '""')}${!isRest && html`<i style="width:${percent(count / most)}"></i>`}</th>
    <td>${grouped(count)}</td><td>${shareOf(count, total)}</td>
  </tr>`;
  return html`<table class="ranking">
    <thead><tr><th scope="col">${heading}</th><th scope="col">Links</th><th scope="col">Share</th></tr></thead>
    <tbody>${counts.map((entry) => row(entry, false))}${others.map((entry) => row(entry, true))}</tbody>
  </table>${inexact(error)}`;
}

function rankings({ stats, targets, targetsError }: ReportData): Html {
  const { links, maxError } = stats;
  const rels = ranked(stats.rels);
  const hosts = ranked(stats.hosts).filter(([host]) => host !== "");
  // In a table that is not exact, what is missing may have any host.
  const relative = maxError.hosts ? 0 : links - sum(hosts);
  const top = (heading: string, counts: Counts, length: number, error: number | undefined, apart = 0): Html => {
    const shown = counts.slice(0, length);
    const rests = [
      ["all others", links - sum(shown) - apart],
      ["no host", apart],
    ] as const;
    return ranking(heading, shown, rests, links, error);
  };
  const size = (counts: Counts, noun: string, error = 0): string =>
    (error > 0 ? "over " : "") + counted(counts.length, noun);
  return html`<div class="pair">
      ${section("Relation types", size(rels, "type", maxError.rels), top("Type", rels, TOP_NAMES, maxError.rels))}
      ${section("Target hosts", size(hosts, "host", maxError.hosts), top("Host", hosts, TOP_NAMES, maxError.hosts, relative))}
    </div>
    ${section("Top targets", "", top("Target", targets, TOP_TARGETS, targetsError), "targets")}`;
}

export function renderReport(data: ReportData): string {
  const timeline = toTimeline(data.hours);
  const files = filesName(data.files);
  const page = html`<html lang="en"><head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="format-detection" content="telephone=no, date=no, address=no, email=no, url=no">
    <link rel="icon" href="data:,">
    <title>Link report: ${files}</title>
    <style>${new Html(STYLE)}</style>
  </head><body>
    <header>
      <h1>Link report</h1>
      <p><code>${files}</code>${timeline && html` <span>${spanName(timeline)}</span>`}</p>
      ${!!data.filters?.length && html`<p>Only links that pass <code>${data.filters.join(" ")}</code></p>`}
    </header>
    <main>${remarks(data)}${totals(data)}${overTime(data, timeline)}${lintFindings(data, timeline)}${auditFindings(data, timeline)}${rankings(data)}</main>
    <footer>Made by linkwire from HTTP Link headers. All times are in UTC.</footer>
  </body></html>`;
  return `<!doctype html>\n${page.markup}\n`;
}

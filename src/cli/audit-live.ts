// The audit of live pages, which goes on to request their links' targets.

import { type Conclusion, conclude } from "../audit/conclude.ts";
import type { Visit } from "../ingest/sink.ts";
import { type AuditPlan, AuditSink } from "../ingest/sinks/audit.ts";
import type { ListedFile } from "../node/files.ts";
import { nameOf, type RemoteInput, toHttpUrl } from "../node/remote/urls.ts";
import type { Run } from "./run.ts";

/** The targets that were not requested, counted by their origin. */
export type Elsewhere = ReadonlyMap<string, number>;

class LiveSink extends AuditSink {
  stage: "pages" | "targets" | "files" = "pages";
  /** Of the pages, after their redirects. */
  readonly origins = new Set<string>();

  override record(visit: Visit): void {
    const { exchange } = visit.row;
    const { url = "", status = 0 } = exchange;
    if (this.stage === "pages" && status >= 200 && status < 300) this.origins.add(new URL(url).origin);
    // A target is only an answer. Its own links are not judged, and lead nowhere.
    if (this.stage === "targets") this.auditor.add(exchange, false);
    else super.record(visit);
  }
}

export interface LiveAudit extends AuditPlan {
  readonly defaultRel: string | undefined;
  /** Those of `--allow-origin`. */
  readonly allowed: readonly string[];
}

/** The other files are read last, so that a link in one of them never causes a request. */
export async function auditLive(
  run: Run,
  files: readonly ListedFile[],
  { ignore, defaultRel, allowed }: LiveAudit,
): Promise<[Conclusion, Elsewhere]> {
  const sink = new LiveSink({ ignore, defaultRel });
  const pages = files.filter((file): file is ListedFile & { remote: RemoteInput } => file.remote?.isPage === true);
  await run.inTurn(sink, pages);

  const { options } = pages[0].remote;
  const logins = new Map<string, URL>();
  for (const url of pages.flatMap(({ remote }) => toHttpUrl(remote.url) ?? [])) {
    if (options.origins.has(url.origin)) sink.origins.add(url.origin);
    if (url.username || url.password) logins.set(url.origin, url);
  }
  const targets: ListedFile[] = [];
  const refused = new Map<string, string>();
  for (const target of sink.auditor.wanted()) {
    const url = toHttpUrl(target.href);
    if (!url) continue;
    const { origin } = url;
    if (sink.origins.has(origin) || allowed.includes(origin)) {
      url.username = logins.get(origin)?.username ?? "";
      url.password = logins.get(origin)?.password ?? "";
      const remote = { url: url.href, isPage: true, target, options };
      targets.push({ path: nameOf(remote), size: 0, remote });
    } else refused.set(target.href, origin);
  }
  sink.stage = "targets";
  await run.inTurn(sink, targets);

  sink.stage = "files";
  const others = files.filter(({ remote }) => !remote?.isPage);
  const snapshot = await run.inTurn(sink, others);
  // A file may have held the answer.
  const elsewhere = new Map<string, number>();
  for (const origin of sink.auditor.wanted().flatMap(({ href }) => refused.get(href) ?? []))
    elsewhere.set(origin, (elsewhere.get(origin) ?? 0) + 1);
  return [conclude([snapshot]), elsewhere];
}

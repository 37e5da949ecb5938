import { normalizeRel } from "../../link/link.ts";
import type { Row } from "../output/rows.ts";
import { hostOf, type Stats, StatsBuilder } from "../output/stats.ts";
import { COUNT_LINKS, PARAM_KIND, REL_KIND } from "../scanner/memory.ts";
import type { Purpose } from "../scanner/scanner.ts";
import { LinkConsumer } from "./link-sink.ts";

const AUTHORITY = /^(?:[a-z][a-z\d+.-]*:)?\/\/([^/?#]*)/i;
/** The kernel counts in 32 bits, which the input between this many flushes cannot fill. */
const FLUSHES_PER_DRAIN = 256;

/** Counts the links of all its files together. */
export class Counter extends LinkConsumer {
  readonly #builder = new StatsBuilder();
  #flushes = 0;

  protected override purpose(): Purpose {
    return { mode: this.limitMode(COUNT_LINKS), onFull: () => this.#drain() };
  }

  protected keep({ rel, href, params }: Row): void {
    const { tables } = this.#builder;
    tables.rels.add(rel, 1);
    this.#addHost(AUTHORITY.exec(href)?.[1] ?? "", 1);
    for (const param of params) tables.params.add(param[0], 1);
  }

  override flush(): void {
    if (++this.#flushes % FLUSHES_PER_DRAIN === 0) this.#drain();
  }

  override end(): void {
    super.end();
    const { totals, tables } = this.#builder;
    for (const total of ["records", "values", "links", "unread"] as const) totals[total] += this.outcome[total];
    for (const [code, count] of Object.entries(this.outcome.problems)) tables.problems.add(code, count);
  }

  override close(): void {
    this.#drain();
    super.close();
  }

  /** The counts, once the counter is closed. */
  stats(): Stats {
    return this.#builder.build();
  }

  #addHost(authority: string, count: number): void {
    const host = hostOf(authority);
    if (host !== "") this.#builder.tables.hosts.add(host, count);
  }

  #drain(): void {
    const { rels, params } = this.#builder.tables;
    this.scanner?.drainCounts((kind, name, count) => {
      if (kind === REL_KIND) rels.add(normalizeRel(name), count);
      else if (kind === PARAM_KIND) params.add(name.toLowerCase(), count);
      else this.#addHost(name, count);
    });
  }
}

import { normalizeRel } from "../../link/link.ts";
import { utf8 } from "../bytes.ts";
import { authorityOf, type Field, fieldNamed, hostOf, type Row } from "../fields.ts";
import type { Outcome } from "../outcome.ts";
import { type RowFormat, rowFormat } from "../output/rows.ts";
import { type Stats, StatsBuilder } from "../output/stats.ts";
import { AUTHORITY_KIND, GROUP_KIND, PARAM_KIND, REL_KIND } from "../scanner/memory.ts";
import type { Template } from "../scanner/program.ts";
import type { Sink } from "../sink.ts";

/** Counts the links of all its files together, and by group if fields are named. */
export class CountSink implements Sink<Stats> {
  readonly fields: readonly Field[];
  readonly #builder: StatsBuilder;
  readonly #key: RowFormat | undefined;

  constructor(by: readonly string[] = []) {
    this.fields = by.map(fieldNamed);
    this.#builder = new StatsBuilder(this.fields.map(({ name }) => name));
    this.#key = by.length > 0 ? rowFormat("key", this.fields) : undefined;
  }

  link(row: Row): void {
    this.#countName(REL_KIND, row.rel, 1);
    this.#countName(AUTHORITY_KIND, authorityOf(row.href), 1);
    for (const param of row.params) this.#countName(PARAM_KIND, param[0], 1);
    if (this.#key) this.#builder.countGroup(this.#key.format(row), 1);
  }

  templates(file: string): (Template | undefined)[] {
    return this.#key ? [this.#key.template(file)] : [];
  }

  count(kind: number, name: Uint8Array, count: number): void {
    if (kind === GROUP_KIND) this.#builder.countGroup(name, count);
    else this.#countName(kind, utf8(name), count);
  }

  #countName(kind: number, name: string, count: number): void {
    const builder = this.#builder;
    if (kind === REL_KIND) builder.count("rels", normalizeRel(name), count);
    else if (kind === PARAM_KIND) builder.count("params", name.toLowerCase(), count);
    else if (hostOf(name) !== "") builder.count("hosts", hostOf(name), count);
  }

  endFile(outcome: Outcome): void {
    for (const total of ["records", "values", "links", "unread"] as const)
      this.#builder.totals[total] += outcome[total];
    for (const [code, count] of Object.entries(outcome.problems)) this.#builder.count("problems", code, count);
  }

  finish(): Stats {
    return this.#builder.build();
  }
}

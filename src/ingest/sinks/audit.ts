// Gives the audit every response, and the findings of lint.

import { Auditor, type AuditorOptions, type AuditSnapshot } from "../../audit/auditor.ts";
import { type Conclusion, conclude } from "../../audit/conclude.ts";
import { HEADERS } from "../../audit/response.ts";
import type { Linter } from "../../link/validate/validate.ts";
import { type Field, fieldNamed } from "../fields.ts";
import type { Sink, Visit } from "../sink.ts";
import { FindingSink } from "./findings.ts";
import type { SinkKind } from "./plan.ts";

export interface AuditPlan {
  /** Codes to leave out. */
  readonly ignore?: readonly string[] | undefined;
}

export const AUDIT_FIELDS: readonly Field[] = ["url", "url.host", "request.method", "status", "time", ...HEADERS].map(
  fieldNamed,
);

export class AuditSink implements Sink<AuditSnapshot> {
  readonly fields = AUDIT_FIELDS;
  readonly auditor: Auditor;
  readonly linter: Linter;
  readonly #lint: FindingSink<void>;

  constructor(options: AuditorOptions) {
    const auditor = new Auditor(options);
    this.auditor = auditor;
    this.#lint = new FindingSink(
      { add: ({ exchange }, finding, value, at) => auditor.addLint(exchange, finding, value, at), snapshot() {} },
      options.defaultRel,
    );
    this.linter = this.#lint.linter;
  }

  record(visit: Visit): void {
    this.#lint.record(visit);
    this.auditor.add(visit.row.exchange, visit.isMatch);
  }

  snapshot(): AuditSnapshot {
    return this.auditor.snapshot();
  }
}

export const audit: SinkKind<AuditPlan, AuditSnapshot, Conclusion> = {
  // Each thread has tables of its own, and two full sets come close to 400 MB.
  mostThreads: 1,
  open: ({ ignore }, { job }) => new AuditSink({ ignore, defaultRel: job.defaultRel }),
  merge: conclude,
};

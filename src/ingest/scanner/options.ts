// The bits of the kernel's OPTIONS.

import type { LineRules } from "../readers/log/layout.ts";
import type { ScannerClient } from "./client.ts";
import * as memory from "./memory.ts";

const bitIf = (isSet: boolean | undefined, bit: number): number => (isSet ? bit : 0);

/** Those that hold for a whole job. */
export function jobOptions({ job: { since, until, scheme }, needs, sink, conditions }: ScannerClient): number {
  const fields = [...sink.fields, ...conditions.map(({ field }) => field)];
  const readsField = sink.linter !== undefined || fields.some(({ name }) => name.startsWith("response.link"));
  return (
    bitIf(needs.time, memory.NEEDS_TIME) |
    bitIf(needs.method, memory.NEEDS_METHOD) |
    bitIf(needs.everyResponse, memory.NEEDS_EVERY_RESPONSE) |
    bitIf(
      fields.some((field) => field.needs === "url" || field.needs === "host"),
      memory.NEEDS_URL,
    ) |
    bitIf(readsField, memory.NEEDS_FIELD_TEXT) |
    bitIf(sink.linter !== undefined, memory.SHOWS_FINDINGS) |
    bitIf(sink.auditor !== undefined, memory.SHOWS_EVERY_RECORD) |
    bitIf(since !== undefined || until !== undefined, memory.FILTERS_TIME) |
    bitIf(scheme === "http", memory.ASSUMES_HTTP) |
    bitIf(scheme === "https", memory.ASSUMES_HTTPS)
  );
}

/** Those that may change from line to line. */
export function lineOptions(client: ScannerClient, rules: LineRules | undefined): number {
  return (
    bitIf(!client.wantsPlaces, memory.MAY_REPAIR) |
    bitIf(!client.wantsOverride, memory.MAY_OVERRIDE_HOST) |
    (rules ? ruleOptions(rules) : 0)
  );
}

function ruleOptions({ expected, parsesAll, format }: LineRules): number {
  return (
    bitIf(expected !== "log", memory.EXPECTS_VALUES) |
    bitIf(parsesAll, memory.PARSES_ALL) |
    bitIf(format !== undefined, memory.HAS_FORMAT) |
    bitIf(format?.isJson, memory.HAS_JSON_FORMAT)
  );
}

// What `linkwire` and `linkwire/pure` both export. They differ only in `init`.

export type { InitOptions } from "./engine/load.ts";
export type { Problem, ProblemCode } from "./engine/problems.ts";
export { type EngineInfo, engine } from "./engine/state.ts";
export { type EarlyHints, type EarlyHintsOptions, earlyHints } from "./link/early-hints.ts";
export { LinkLimitError, LinkSyntaxError } from "./link/errors.ts";
export { type FormatOptions, format } from "./link/format.ts";
export { Link, type Param } from "./link/link.ts";
export type { LinkInit } from "./link/link-init.ts";
export { Links } from "./link/links.ts";
export { type ParseInput, parse } from "./link/parse.ts";
export type { Criteria, Query } from "./link/query.ts";
export { resolve } from "./link/resolve.ts";
export { fromResponse, type ResponseOptions, UnknownResponseError } from "./link/response.ts";
export type { ParseOptions } from "./link/settings.ts";
export type { Finding, WarningCode } from "./link/validate/finding.ts";
export { relationUri } from "./link/validate/relations.ts";
export { validate } from "./link/validate/validate.ts";

export { type CoreOptions, formatCore, parseCore } from "./core.ts";
export { type CoreJsonOptions, formatCoreJson, parseCoreJson } from "./core-json.ts";
export { type CoreAttributes, coreAttributes, filterCore } from "./core-query.ts";
export { LinkDocumentError } from "./errors.ts";
export { formatHal, fromJson, type HalOptions, parseHal } from "./hal.ts";
export { formatLinkTemplate, parseLinkTemplate } from "./link-template.ts";
export type { LinkValueOptions } from "./link-values.ts";
export { formatLinkset, parseLinkset } from "./linkset.ts";
export { formatLinksetJson, parseLinksetJson } from "./linkset-json.ts";
export { readLinks } from "./response.ts";
export {
  expand,
  expandLink,
  type TemplateVariable,
  templateVariables,
} from "./template.ts";
export { isTemplated } from "./templated.ts";
export type { Variables } from "./uri-template.ts";
export type { Loss, WriteOptions } from "./writer.ts";

// The drop-in for http-link-header, as an ES module. The original is CommonJS, so bundlers and TypeScript
// let its users import the class's static members and types by name.

import LinkHeader from "./link-header.ts";

export default LinkHeader;

export const parse: typeof LinkHeader.parse = LinkHeader.parse;
export const expandRelations: typeof LinkHeader.expandRelations = LinkHeader.expandRelations;
export {
  escapeQuotes,
  formatAttribute,
  formatExtendedAttribute,
  isCompatibleEncoding,
  isSingleOccurenceAttr,
  isTokenAttr,
  parseExtendedValue,
} from "./attributes.ts";

export type Reference = LinkHeader.Reference;
export type LinkData = LinkHeader.LinkData;

// A drop-in for parse-link-header 2.0.0. docs/migrating.md lists the differences.

import type { ParseInput } from "../link/parse.ts";
import { readQuery } from "./query.ts";
import { fieldLines, type LinkRecord, readRecords, type Shape, setOwn } from "./records.ts";

const SHAPE: Shape<LinkRecord> = {
  open(target) {
    const record = readQuery(target);
    // Only the sender's `rel` parameter gives the relation type. The key keeps its place.
    if (record.rel !== undefined) record.rel = "";
    return record;
  },
  addParam(record, name, value) {
    if (value !== "") setOwn(record, name, value);
    return true;
  },
  close(links, record, target) {
    if (!record.rel) return;
    record.url = target;
    setOwn(links, record.rel as string, record);
  },
};

/**
 * Gives each relation type's last link, with the target's query and the link's parameters merged in.
 * Returns `null` for no input.
 */
function parseLinkHeader(linkHeader: ParseInput): parseLinkHeader.Links | null {
  if (!linkHeader) return null;
  const links: parseLinkHeader.Links = {};
  for (const line of fieldLines(linkHeader)) readRecords(line, SHAPE, links, []);
  return links;
}

declare namespace parseLinkHeader {
  /** Typed as the original is, although a repeated query parameter is an array. */
  interface Link {
    url: string;
    rel: string;
    [parameter: string]: string | undefined;
  }

  interface Links {
    [rel: string]: Link | undefined;
  }
}

export default parseLinkHeader;

export type Link = parseLinkHeader.Link;
export type Links = parseLinkHeader.Links;

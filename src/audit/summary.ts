// The words in which a terminal and the report tell of an audit.

import type { Unchecked } from "./conclude.ts";

const grouped = (count: number): string => `${count}`.replace(/\B(?=(?:\d{3})+$)/g, ",");

/** What was not checked, in whole sentences. */
export function uncheckedSentences({ targets, pages, overLimit, needsBase }: Unchecked): string[] {
  const sentences = [
    targets === 1 && "1 target is not in the input, and was not checked.",
    targets > 1 && `${grouped(targets)} targets are not in the input, and were not checked.`,
    needsBase && "The log has only paths; to check absolute targets, name its site with --base.",
    pages > 0 &&
      `The HTML of ${pages === 1 ? "1 response" : `${grouped(pages)} responses`} is not in the input, and was not checked.`,
    overLimit > 0 &&
      `${grouped(overLimit)} links and responses did not fit in memory, and were not checked against each other; audit less at a time.`,
  ];
  return sentences.filter((sentence) => sentence !== false);
}

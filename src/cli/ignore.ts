// `--ignore`, which audit, lint and report share.

import type { Command } from "commander";
import { UserError } from "./io.ts";

export interface IgnoreFlags {
  ignore?: string[];
}

const addCodes = (text: string, codes: string[] = []): string[] => [...codes, ...text.split(/[\s,]+/).filter(Boolean)];

export const addIgnoreFlag = (command: Command): Command =>
  command.option("--ignore <code>", "leave out the findings of this code (repeatable)", addCodes);

/** Returns the codes. One list serves all three commands, so each takes the codes of the others. */
export async function checkIgnored({ ignore = [] }: IgnoreFlags): Promise<string[]> {
  if (ignore.length === 0) return ignore;
  const { checkCodes } = await import("../audit/codes.ts");
  try {
    checkCodes(ignore);
    return ignore;
  } catch (error) {
    throw new UserError(`--ignore: ${(error as Error).message}`);
  }
}

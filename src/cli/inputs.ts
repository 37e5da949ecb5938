// What a command is to read: the paths and URLs on its command line, and those of `--files-from`.

import { type Command, InvalidArgumentError } from "commander";
import { isUrl, type ListedFile, listFiles } from "../node/files.ts";
import { UserError } from "./io.ts";

export interface InputFlags {
  /** `response` makes each URL a page, and any other a file. */
  format?: string | undefined;
  logFormat?: string | undefined;
  filesFrom?: string;
  prefix?: string;
  header?: string[];
  retries?: number;
  timeout?: number;
}

export interface Inputs {
  readonly files: readonly ListedFile[];
  /** What the user named, with the list. URLs have no secrets here. */
  readonly names: readonly string[];
  /** The list, if it is a local file. */
  readonly list?: string | undefined;
  /** 1 if the list could not be read, which has been told. */
  readonly unread: number;
  /** Whether nothing was named, so that standard input is read. */
  readonly isImplied: boolean;
}

export const DEFAULT_RETRIES = 5;
export const DEFAULT_TIMEOUT = 30;

function parseRetries(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number, 0 or more.");
  return Number(text);
}

function parseSeconds(text: string): number {
  const seconds = Number(/^(\d*\.?\d+)s?$/.exec(text)?.[1]);
  if (!(seconds > 0)) throw new InvalidArgumentError("Give a number of seconds above 0.");
  return seconds;
}

export const addAnother = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export function addFetchFlags(command: Command): void {
  command
    // It is checked later, since commander would quote a wrong one in its message.
    .option("--header <line>", "send 'Name: value' to the origins that you name (repeatable)", addAnother)
    .option("--retries <count>", `how often in a row to try a URL again (default: ${DEFAULT_RETRIES})`, parseRetries)
    .option("--timeout <seconds>", `the longest wait for a server (default: ${DEFAULT_TIMEOUT})`, parseSeconds);
}

export function addInputFlags(command: Command): void {
  command
    .option("--files-from <list>", "also read the paths or URLs in this file or URL, one on each line")
    .option("--prefix <text>", "put this before each line of that list");
  addFetchFlags(command);
}

export async function listInputs(paths: readonly string[], flags: InputFlags): Promise<Inputs> {
  if (flags.filesFrom === undefined && flags.prefix !== undefined)
    throw new UserError("--prefix goes before each line of --files-from, which is not given");
  if (flags.filesFrom !== undefined || paths.some(isUrl)) return (await import("./list.ts")).listAll(paths, flags);
  const names = paths.length > 0 ? paths : ["-"];
  return { files: listFiles(names), names, unread: 0, isImplied: paths.length === 0 };
}

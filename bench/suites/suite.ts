import type { Corpus } from "../data/samples.ts";
import type { Sink } from "../measure/commands.ts";
import { percent } from "../report/markdown.ts";
import type { Findings } from "../report/results.ts";

export interface Setup {
  readonly corpus: Corpus;
  /** The size of the main input files. Other inputs are in proportion. */
  readonly bytes: number;
  /** Rounds for calls. Whole processes get half as many, and cold starts three times as many. */
  readonly rounds: number;
  readonly sink: Sink;
  /** The command of another build. */
  readonly against: string | undefined;
  /** Whether to measure the file or the peer of this name, in a suite that has several. */
  wants(name: string): boolean;
  /** Where input files go. */
  readonly folder: string;
}

export type Suite = (setup: Setup) => Promise<Findings>;

/** Another package counts as correct from this share of right answers on. Real values trip each of them at times. */
export const CORRECT = 0.9;

/** A baseline must agree this often to be timed at all. http-link-header misreads many preload lists. */
export const SAME_WORK = 0.7;

export const processRounds = ({ rounds }: Setup): number => Math.ceil(rounds / 2);

/** Stops a suite whose sides do not do the same work, since their ratio would mean nothing. */
export function demand(agreement: number, least: number, sides: string): number {
  if (!(agreement >= least)) throw new Error(`${sides} give the same answer on only ${percent(agreement)}`);
  return agreement;
}

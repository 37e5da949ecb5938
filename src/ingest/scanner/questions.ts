// Answers the kernel's questions, so that the rules behind them exist in TypeScript only.

import { SIDE_KEYS } from "../readers/log/json-keys.ts";
import type { LineRules } from "../readers/log/layout.ts";
import { judgeLink } from "./clean-links.ts";
import type { ScannerClient } from "./client.ts";
import type { Digests } from "./digests.ts";
import * as memory from "./memory.ts";

const MAX_JUDGED = 4096;

export class Questions {
  readonly #client: ScannerClient;
  readonly #digests: Digests | undefined;
  /** The answers about links. The kernel remembers only those for short texts, and judging a link takes long. */
  readonly #judged = new Map<string, number>();

  constructor(client: ScannerClient, digests: Digests | undefined) {
    this.#client = client;
    this.#digests = digests;
  }

  /** `rules` are those of the lines at hand. */
  answer(question: number, text: string, rules: LineRules | undefined): number {
    if (question === memory.ASK_LINK || question >= memory.ASK_PURPOSE) return this.#judge(question, text);
    if (question >= memory.ASK_CONDITION)
      return Number(this.#client.conditions[question - memory.ASK_CONDITION].test(text));
    if (question === memory.ASK_OTHER_HOST) return Number(this.#client.overridesHost(text));
    if (question === memory.ASK_NUMBER) return this.#digests?.numberOf(text) ?? 0;
    if (question === memory.ASK_NORMAL_ORIGIN) return Number(this.#client.sink.auditor?.isNormalOrigin(text));
    const { slot, rank, scope, header = 0 } = (rules as LineRules).meaningOf(question, text);
    return slot | (SIDE_KEYS.includes(text) ? memory.NAMES_SIDE : 0) | (rank << 8) | (scope << 16) | (header << 24);
  }

  #judge(question: number, text: string): number {
    const key = `${question} ${text}`;
    let answer = this.#judged.get(key);
    if (answer !== undefined) return answer;
    const { linter } = this.#client.sink;
    answer =
      question === memory.ASK_LINK ? linter && judgeLink(text, linter) : this.#digests?.purposeOf(question, text);
    if (this.#judged.size === MAX_JUDGED) this.#judged.clear();
    this.#judged.set(key, answer ?? 0);
    return answer ?? 0;
  }
}

import type { Outlet } from "../output.ts";
import type { Schedule } from "./schedule.ts";

const BLOCK_SIZE = 512 << 10;
/** Past this, a thread stops reading until its turn comes. */
const MAX_BLOCKS = 64;

interface TaskOutput {
  task: number;
  blocks: Uint8Array[];
  /** Bytes in use in the last block. */
  filled: number;
  isDone: boolean;
}

/** One thread's rows. Each task's are written when all earlier tasks have written theirs. */
export class OrderedOutput {
  readonly #schedule: Schedule;
  readonly #outlet: Outlet;
  readonly #queue: TaskOutput[] = [];
  readonly #spare: Uint8Array[] = [];
  #blocks = 0;

  constructor(schedule: Schedule, outlet: Outlet) {
    this.#schedule = schedule;
    this.#outlet = outlet;
  }

  begin(task: number): void {
    this.#queue.push({ task, blocks: [], filled: BLOCK_SIZE, isDone: false });
  }

  write(bytes: Uint8Array): void {
    const output = this.#queue[this.#queue.length - 1];
    if (this.#writeReady() === output) {
      this.#outlet.write(bytes);
      return;
    }
    for (let at = 0; at < bytes.length; ) {
      if (output.filled === BLOCK_SIZE) {
        output.blocks.push(this.#spare.pop() ?? Buffer.allocUnsafeSlow(BLOCK_SIZE));
        output.filled = 0;
        this.#blocks++;
      }
      const part = bytes.subarray(at, at + BLOCK_SIZE - output.filled);
      output.blocks[output.blocks.length - 1].set(part, output.filled);
      output.filled += part.length;
      at += part.length;
    }
  }

  end(): void {
    this.#queue[this.#queue.length - 1].isDone = true;
  }

  /** Writes what may be written, and waits while too much is held, or with `isLast` until all is written. */
  async flush(isLast = false): Promise<void> {
    for (;;) {
      this.#writeReady();
      await this.#outlet.flush?.(this.#schedule.waitFor);
      if (isLast ? this.#queue.length === 0 : this.#blocks <= MAX_BLOCKS) return;
      await this.#schedule.waitToWrite(this.#queue[0].task);
    }
  }

  /** Writes the tasks whose turn has come, and returns the unfinished one if it is among them. */
  #writeReady(): TaskOutput | undefined {
    for (let output = this.#queue[0]; output?.task === this.#schedule.writingTask; output = this.#queue[0]) {
      const blocks = output.blocks.splice(0);
      for (const block of blocks)
        this.#outlet.write(block === blocks.at(-1) ? block.subarray(0, output.filled) : block);
      this.#spare.push(...blocks);
      this.#blocks -= blocks.length;
      output.filled = BLOCK_SIZE;
      if (!output.isDone) return output;
      this.#queue.shift();
      this.#outlet.endTurn?.();
      this.#schedule.endWriting();
    }
    return undefined;
  }
}

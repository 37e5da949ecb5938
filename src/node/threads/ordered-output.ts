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
  /** Once it is done, the task whose turn follows. */
  next: number | undefined;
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
    this.#queue.push({ task, blocks: [], filled: BLOCK_SIZE, next: undefined });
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

  /** The output of any task between this one and `next` is dropped. */
  end(next: number): void {
    this.#queue[this.#queue.length - 1].next = next;
  }

  /** Waits until the unfinished task may write. Gives false if its turn is passed over. */
  async waitForTurn(): Promise<boolean> {
    const { task } = this.#queue[this.#queue.length - 1];
    await this.#flushUntil(() => this.#schedule.writingTask >= task);
    return this.#schedule.writingTask === task;
  }

  /** Writes what may be written, and waits while too much is held, or with `isLast` until all is written. */
  flush(isLast = false): Promise<void> {
    return this.#flushUntil(() => (isLast ? this.#queue.length === 0 : this.#blocks <= MAX_BLOCKS));
  }

  async #flushUntil(isReached: () => boolean): Promise<void> {
    for (;;) {
      this.#writeReady();
      await this.#outlet.flush?.(this.#schedule.waitFor);
      if (isReached()) return;
      await this.#schedule.waitToWrite(this.#queue[0].task);
    }
  }

  /** Writes the tasks whose turn has come, and returns the unfinished one if it is among them. */
  #writeReady(): TaskOutput | undefined {
    for (let output = this.#queue[0]; output?.task <= this.#schedule.writingTask; output = this.#queue[0]) {
      const hasTurn = output.task === this.#schedule.writingTask;
      const blocks = output.blocks.splice(0);
      for (const block of hasTurn ? blocks : [])
        this.#outlet.write(block === blocks.at(-1) ? block.subarray(0, output.filled) : block);
      this.#spare.push(...blocks);
      this.#blocks -= blocks.length;
      output.filled = BLOCK_SIZE;
      if (output.next === undefined) return hasTurn ? output : undefined;
      this.#queue.shift();
      if (!hasTurn) continue;
      this.#outlet.endTurn?.();
      this.#schedule.endWriting(output.next);
    }
    return undefined;
  }
}

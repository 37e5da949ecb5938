import { writeOut } from "../output.ts";
import type { Board } from "./board.ts";

const BLOCK_SIZE = 512 << 10;
/** Past this, a thread stops reading until its turn comes. */
const MAX_BLOCKS = 64;

interface Held {
  task: number;
  blocks: Uint8Array[];
  /** Bytes in use in the last block. */
  filled: number;
  isDone: boolean;
}

/** One thread's rows. Each task's are written when all earlier tasks have written theirs. */
export class OrderedOutput {
  readonly #board: Board;
  readonly #queue: Held[] = [];
  readonly #spare: Uint8Array[] = [];
  #blocks = 0;

  constructor(board: Board) {
    this.#board = board;
  }

  begin(task: number): void {
    this.#queue.push({ task, blocks: [], filled: BLOCK_SIZE, isDone: false });
  }

  write(bytes: Uint8Array): void {
    const held = this.#queue[this.#queue.length - 1];
    if (this.#release() === held) {
      writeOut(bytes);
      return;
    }
    for (let at = 0; at < bytes.length; ) {
      if (held.filled === BLOCK_SIZE) {
        held.blocks.push(this.#spare.pop() ?? Buffer.allocUnsafeSlow(BLOCK_SIZE));
        held.filled = 0;
        this.#blocks++;
      }
      const part = bytes.subarray(at, at + BLOCK_SIZE - held.filled);
      held.blocks[held.blocks.length - 1].set(part, held.filled);
      held.filled += part.length;
      at += part.length;
    }
  }

  end(): void {
    this.#queue[this.#queue.length - 1].isDone = true;
  }

  /** Writes what may be written, and waits while too much is held. */
  async relieve(): Promise<void> {
    for (this.#release(); this.#blocks > MAX_BLOCKS; this.#release()) await this.#board.awaitTurn(this.#queue[0].task);
  }

  /** Waits until all is written. */
  async drain(): Promise<void> {
    for (this.#release(); this.#queue.length > 0; this.#release()) await this.#board.awaitTurn(this.#queue[0].task);
  }

  /** Writes the tasks whose turn has come, and returns the unfinished one if it is among them. */
  #release(): Held | undefined {
    for (let held = this.#queue[0]; held?.task === this.#board.turn; held = this.#queue[0]) {
      const blocks = held.blocks.splice(0);
      for (const block of blocks) writeOut(block === blocks.at(-1) ? block.subarray(0, held.filled) : block);
      this.#spare.push(...blocks);
      this.#blocks -= blocks.length;
      held.filled = BLOCK_SIZE;
      if (!held.isDone) return held;
      this.#queue.shift();
      this.#board.passTurn();
    }
    return undefined;
  }
}

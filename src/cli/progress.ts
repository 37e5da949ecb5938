import { showStatus } from "./io.ts";
import { painter, type Terminal } from "./terminal.ts";

/** Shorter work shows no bar. */
const DELAY_MS = 500;
const INTERVAL_MS = 100;

function size(bytes: number): string {
  return bytes >= 1e9 ? `${(bytes / 1e9).toFixed(1)} GB` : `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;
}

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  if (whole < 100) return `${whole} s`;
  const minutes = Math.round(whole / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A bar on the terminal behind standard error. */
export class Progress {
  readonly #terminal: Terminal;
  readonly #start = Date.now();
  /** 0 if unknown. */
  readonly #total: number;
  #next = this.#start + DELAY_MS;

  constructor(terminal: Terminal, total: number) {
    this.#terminal = terminal;
    this.#total = total;
  }

  update(bytes: number, total = this.#total): void {
    if (!this.#terminal.isSmart || Date.now() < this.#next || bytes === 0) return;
    this.#next = Date.now() + INTERVAL_MS;
    const rate = (bytes * 1000) / (Date.now() - this.#start);
    const { columns } = this.#terminal;
    if (total === 0) {
      showStatus(`${size(bytes)}  ${size(rate)}/s`.slice(0, columns - 1));
      return;
    }
    const share = Math.min(bytes / total, 1);
    const left = duration(((1 - share) * total) / rate);
    const text = `${`${Math.floor(share * 100)}%`.padStart(4)}  ${size(bytes)} of ${size(total)}  ${size(rate)}/s  ${left} left`;
    const width = Math.max(0, Math.min(30, columns - 58));
    const filled = Math.round(share * width);
    const bar = painter(this.#terminal)("cyan", "█".repeat(filled)) + "░".repeat(width - filled);
    showStatus(`${bar} ${text.slice(0, columns - width - 2)}`);
  }

  clear(): void {
    showStatus("");
  }
}

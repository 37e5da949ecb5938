// Makes V8 spend less on optimising, and keep less garbage.
// A run over a few hundred megabytes is so short that compiling is a sixth of it.

import { setFlagsFromString } from "node:v8";

/**
 * Only the command may call this, since the flags hold for the whole process. Code has run by now, so a flag must be
 * safe to change under it. `--no-regexp-tier-up`, for one, crashes the patterns that are compiled already.
 */
export function tuneV8(): void {
  const { node, bun, deno } = process.versions;
  const major = Number.parseInt(node, 10);
  // V8 prints a complaint about a flag that it does not know, so each is set only where it has been tried.
  if (bun || deno || major > 26) return;
  // The hot loops of our Wasm are as wide as they should be already.
  setFlagsFromString("--no-wasm-loop-unrolling");
  // V8 checks the stack on each turn of a loop. Our Wasm recurses only into 32 levels of JSON, and returns after each chunk.
  setFlagsFromString("--no-wasm-stack-checks");
  // By itself V8 lets the heap grow to four times what is in use before it collects.
  setFlagsFromString("--heap-growing-percent=20");
  // It also doubles the room for new objects whenever some survive, which costs an audit 30 to 60 MB and saves no time.
  setFlagsFromString("--semi-space-growth-factor=1");
  // Node 20 optimises code that runs once for each chunk, which never pays. Later releases wait longer by themselves.
  if (major === 20) setFlagsFromString("--interrupt-budget=600000");
}

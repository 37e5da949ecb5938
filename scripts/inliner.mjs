// A transform for the AssemblyScript compiler. It does the work of `@inline`, which is not TypeScript and would hide
// the kernel from the linter.

import binaryen from "assemblyscript/binaryen";

export class Inliner {
  #outOfLine;
  /** @type {Set<string>} The functions of every module so far. */
  #functions = new Set();

  /** @param {string[]} outOfLine Functions that are never inlined, as paths below assembly/. A last `*` is a wildcard. */
  constructor(outOfLine) {
    this.#outOfLine = outOfLine;
  }

  /** @param {binaryen.Module} module */
  afterCompile(module) {
    for (let index = 0; index < module.getNumFunctions(); index++) {
      this.#functions.add(binaryen.getFunctionInfo(module.getFunctionByIndex(index)).name);
    }
    binaryen.setAlwaysInlineMaxSize(120);
    binaryen.setAllowInliningFunctionsWithLoops(true);
    for (const path of this.#outOfLine) {
      binaryen.setPassArgument("no-inline", `assembly/${path}`);
      module.runPasses(["no-inline"]);
    }
    module.runPasses(["inlining"]);
  }

  /** Throws for a name that no module had. Binaryen ignores it, so a renamed function would be inlined unnoticed. */
  checkNames() {
    const stale = this.#outOfLine.filter((path) => !this.#hasFunction(`assembly/${path}`));
    if (stale.length > 0) throw new Error(`OUT_OF_LINE names functions that no module has: ${stale.join(", ")}`);
  }

  /** @param {string} pattern */
  #hasFunction(pattern) {
    if (!pattern.endsWith("*")) return this.#functions.has(pattern);
    return [...this.#functions].some((name) => name.startsWith(pattern.slice(0, -1)));
  }
}

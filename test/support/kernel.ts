import { onTestFinished } from "vitest";
import { lineKernel } from "../../src/bulk/line-kernel.ts";
import { selected } from "../../src/engine/state.ts";

function watch(kernel, name, onResult) {
  const { exports } = kernel;
  const call = (...args) => {
    const result = exports[name](...args);
    onResult(result);
    return result;
  };
  kernel.exports = { ...exports, [name]: call };
  onTestFinished(() => {
    kernel.exports = exports;
  });
}

/** Counts the calls into the loaded kernel for the rest of the test, and the single values that it served. */
export function watchKernel() {
  const counts = { values: 0, served: 0, windows: 0 };
  watch(selected.kernel, "tokenizeValue", (words) => {
    counts.values++;
    if (words >= 0) counts.served++;
  });
  watch(lineKernel(), "tokenizeLines", () => counts.windows++);
  return counts;
}

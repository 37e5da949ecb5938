// The problems that the kernel repairs, and their near misses, against the TypeScript repairs.

import { scan } from "../../../src/bulk/index.ts";
import { MAX_PLACES } from "../../../src/ingest/outcome.ts";
import { count, extract } from "../../logs/pipeline.ts";
import { faultyValue } from "../faulty-values.ts";
import { onBothEngines, type Target } from "../target.ts";

/** Line by line, so that two wrong counts cannot cancel. */
function scanEach(lines, base) {
  return lines.map((text) => {
    const links = [];
    const summary = scan(text, (link) => links.push([link.href, link.rel, link.relIs("up"), link.params]), { base });
    return { text, summary, links };
  });
}

export const repairs: Target = {
  name: "repairs",
  inputs: 10,
  generate: (random) => ({
    lines: random.list(100, 100, () => faultyValue(random)),
    base: random.pick([undefined, "https://b.example/c/d"]),
  }),
  async check({ lines, base }) {
    await onBothEngines(() => scanEach(lines, base));
    // The first problems of a file go to the host, which tells their places.
    const file = `${"</a>; rel=x;\n".repeat(MAX_PLACES)}${lines.join("\n")}`;
    const options = { base, format: "lines" };
    await onBothEngines(async () => {
      const { rows, report } = await extract(file, options);
      return { rows, report, stats: (await count(file, options)).stats };
    });
    return lines.length;
  },
};

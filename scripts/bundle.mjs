// Writes dist/ as tsdown.config.ts says, finishes its code and type declarations, and adds the licence notices.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "tsdown";
import { writeNotices } from "./notices.mjs";

/**
 * `stripInternal` drops these constructors, and a class declared without one offers `new Link()`.
 * @param {string} types
 */
function hideConstructors(types) {
  return types.replace(/^declare class Links? [^{]*\{$/gm, "$&\n  private constructor();");
}

/**
 * The same declarations for `require`, which gives a module's default export itself. Its members and
 * its namespace then serve as the named exports.
 * @param {string} types
 */
function toCommonJs(types) {
  return types
    .replace(/(from "\.[^"]*)\.js"/g, '$1.cjs"')
    .replace(/^export \{.*?(\w+) as default.*\};$/m, "export = $1;");
}

/**
 * V8 reads a source that is all ASCII faster, and keeps it in half the memory.
 * @param {string} code
 */
function toAscii(code) {
  return code.replace(/[^\0-\x7f]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

try {
  const bundles = await build({ logLevel: "warn" });
  const bundled = bundles.flatMap(({ chunks }) =>
    chunks.flatMap((chunk) => (chunk.type === "chunk" ? chunk.moduleIds : [])),
  );
  writeNotices("dist", bundled);
  for (const name of readdirSync("dist", { recursive: true, encoding: "utf8" })) {
    const path = join("dist", name);
    if (/\.c?js$/.test(name)) writeFileSync(path, toAscii(readFileSync(path, "utf8")));
    if (!name.endsWith(".d.ts")) continue;
    if (name === "workerd.d.ts") {
      rmSync(path);
      continue;
    }
    const types = hideConstructors(readFileSync(path, "utf8"));
    writeFileSync(path, types);
    writeFileSync(path.replace(/ts$/, "cts"), toCommonJs(types));
  }
  const run = ["dist/cli.cjs", "extract", "examples/access.log", "examples/shop.jsonl"];
  execFileSync(process.execPath, ["--require", "./scripts/save-bytecode.cjs", ...run], {
    stdio: ["ignore", "ignore", "pipe"],
  });
} catch (error) {
  // Half a dist/ would pass for a fresh one in setup.mjs.
  rmSync("dist", { recursive: true, force: true });
  throw error;
}

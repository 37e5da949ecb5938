// Loaded into one run of the command by bundle.mjs. It saves the bytecode that src/cli/start.ts looks for.

const { readFileSync, writeFileSync } = require("node:fs");
const vm = require("node:vm");

vm.Script = class extends vm.Script {
  /**
   * @param {string} text
   * @param {{ filename: string }} options
   */
  constructor(text, options) {
    super(text, options);
    const { filename } = options;
    // By then it holds every function that the run has called.
    process.on("exit", () => {
      const bytes = Buffer.concat([readFileSync(filename), this.createCachedData()]);
      writeFileSync(`${filename}.${process.version}.bytecode`, bytes);
    });
  }
};

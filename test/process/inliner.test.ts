import binaryen from "assemblyscript/binaryen";
import { expect, test } from "vitest";
import { Inliner } from "../../scripts/inliner.mjs";

/** Gives the inliner a module in which `main` calls each of these functions, and returns the module's text. */
function compile(inliner, ...names) {
  const functions = names.map((name) => `(func $assembly/${name} (nop))`);
  const calls = names.map((name) => `(call $assembly/${name})`);
  const module = binaryen.parseText(`(module ${functions.join("")} (func $main (export "main") ${calls.join("")}))`);
  inliner.afterCompile(module);
  return module.emitText();
}

test("only the functions that are named stay out of line", () => {
  const text = compile(new Inliner(["a/rare", "b/*"]), "a/rare", "a/hot", "b/any");
  expect(text.match(/(?<=call \$assembly\/)\S+(?=\))/g)).toEqual(["a/rare", "b/any"]);
});

test("a name is stale if none of the modules has it", () => {
  const inliner = new Inliner(["a/rare", "a/rar", "b/*", "c/*"]);
  compile(inliner, "a/rare");
  compile(inliner, "b/any");
  expect(() => inliner.checkNames()).toThrow(/no module has: a\/rar, c\/\*$/);
});

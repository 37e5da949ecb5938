// Embeds each decoder in src/generated twice: as Wasm, and translated to JavaScript for where Wasm is not used.
//
// Of zstd and xz we take only the compiled C from a package. The packages' own wrappers hide errors or the end of a
// stream, and share one memory that never shrinks. Their versions are pinned, as this depends on how they are laid out.

import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import binaryen from "assemblyscript/binaryen";
import { transformSync } from "esbuild";

/**
 * @typedef {object} Decoder
 * @property {string} file A Wasm module, or a script that holds one in base64.
 * @property {string} [scalar] What to translate instead, since SIMD cannot be.
 * @property {Record<string, string>} [exports] The exports to keep, each with the name that we give it.
 * @property {string} [resize] The import that must grow the memory. All others become functions that do nothing.
 */

/** @param {string[]} names */
const unchanged = (...names) => Object.fromEntries(names.map((name) => [name, name]));

/** @type {Record<string, Decoder>} */
const DECODERS = {
  inflate: { file: "build/inflate.wasm", scalar: "build/inflate-scalar.wasm" },
  xz: { file: "node_modules/xz-decompress/dist/package/xz-decompress.js" },
  zstd: {
    file: "node_modules/zstddec/dist/zstddec-stream.mjs",
    exports: unchanged("memory", "malloc", "ZSTD_createDCtx", "ZSTD_freeDCtx", "ZSTD_decompressStream"),
  },
  "zstd-dictionary": {
    file: "node_modules/@bokuweb/zstd-wasm/dist/web/zstd.wasm",
    exports: { f: "memory", s: "malloc", t: "free", n: "ZSTD_createDCtx", q: "ZSTD_decompress_usingDict" },
    resize: "e",
  },
};

const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt, SIMD128 } = binaryen.Features;
const FEATURES = BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt | SIMD128;

/**
 * The body of a function that grows the memory to its argument, in bytes, and tells if it could.
 * @param {binaryen.Module} module
 */
function growMemory({ i32, local, memory }) {
  const pages = i32.add(i32.shr_u(local.get(0, binaryen.i32), i32.const(16)), i32.const(1));
  return i32.ne(memory.grow(i32.sub(pages, memory.size())), i32.const(-1));
}

/**
 * Reads a module, and leaves it without imports and without the code that we do not call.
 * @param {string} file
 * @param {Decoder} decoder
 */
function read(file, { exports, resize }) {
  const content = readFileSync(file);
  const text = file.endsWith(".wasm") ? undefined : /AGFzbQ[\w+/=]+/.exec(content.toString())?.[0];
  const module = binaryen.readBinary(text ? Buffer.from(text, "base64") : content);
  module.setFeatures(FEATURES);
  if (!exports) return module;

  const functions = Array.from({ length: module.getNumFunctions() }, (_, index) => module.getFunctionByIndex(index));
  for (const { name, base, params, results } of functions.map(binaryen.getFunctionInfo)) {
    if (!base) continue;
    const nothing = results === binaryen.none ? module.nop() : module.i32.const(0);
    module.removeFunction(name);
    module.addFunction(name, params, results, [], base === resize ? growMemory(module) : nothing);
  }
  const exported = Array.from({ length: module.getNumExports() }, (_, index) => module.getExportByIndex(index));
  for (const { name, value } of exported.map(binaryen.getExportInfo)) {
    module.removeExport(name);
    if (exports[name] === "memory") module.addMemoryExport(value, "memory");
    else if (exports[name]) module.addFunctionExport(value, exports[name]);
  }
  module.runPasses(["remove-unused-module-elements"]);
  return module;
}

/**
 * Binaryen writes a script that makes one instance. We need a function that makes any number.
 * @param {binaryen.Module} module
 */
function translate(module) {
  const [body] = module.emitAsmjs().split("var retasmFunc =");
  const { code } = transformSync(`export function instantiate() { ${body}; return asmFunc({}); }`, { minify: true });
  return `// @ts-nocheck\n${code}`;
}

/** @param {string} path */
const changed = (path) => (existsSync(path) ? statSync(path).ctimeMs : 0);

for (const [name, decoder] of Object.entries(DECODERS)) {
  const path = `src/generated/${name}`;
  if (changed(`${path}-js.ts`) > Math.max(changed(decoder.file), changed("scripts/build-codecs.mjs"))) continue;
  const text = Buffer.from(read(decoder.file, decoder).emitBinary()).toString("base64");
  writeFileSync(`${path}.ts`, `export const WASM: string = "${text}";\n`);
  writeFileSync(`${path}-js.ts`, translate(read(decoder.scalar ?? decoder.file, decoder)));
}

// The bundler does not see where this code came from, and bundle.mjs needs to know for the licence notices.
writeFileSync("build/embedded.json", JSON.stringify(Object.values(DECODERS).map(({ file }) => file)));

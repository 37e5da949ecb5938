// Embeds each decoder in src/generated twice: as Wasm, and translated to JavaScript for where Wasm is not used.
//
// Of xz we take only the compiled C from a package. The package's own wrapper hides errors or the end of a stream,
// and shares one memory that never shrinks. Its version is pinned, as this depends on how it is laid out.

import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import binaryen from "assemblyscript/binaryen";
import { transformSync } from "esbuild";

/**
 * @typedef {object} Decoder
 * @property {string} file A Wasm module, or a script that holds one in base64.
 * @property {string} [scalar] What to translate instead, since SIMD cannot be.
 */

/** @type {Record<string, Decoder>} */
const DECODERS = {
  inflate: { file: "build/inflate.wasm", scalar: "build/inflate-scalar.wasm" },
  xz: { file: "node_modules/xz-decompress/dist/package/xz-decompress.js" },
  zstd: { file: "build/zstd.wasm", scalar: "build/zstd-scalar.wasm" },
};

const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt, SIMD128 } = binaryen.Features;
const FEATURES = BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt | SIMD128;

/** @param {string} file */
function read(file) {
  const content = readFileSync(file);
  const text = file.endsWith(".wasm") ? undefined : /AGFzbQ[\w+/=]+/.exec(content.toString())?.[0];
  const module = binaryen.readBinary(text ? Buffer.from(text, "base64") : content);
  module.setFeatures(FEATURES);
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
  const text = Buffer.from(read(decoder.file).emitBinary()).toString("base64");
  writeFileSync(`${path}.ts`, `export const WASM: string = "${text}";\n`);
  writeFileSync(`${path}-js.ts`, translate(read(decoder.scalar ?? decoder.file)));
}

// The bundler does not see where this code came from, and notices.mjs needs to know.
writeFileSync("build/embedded.json", JSON.stringify(Object.values(DECODERS).map(({ file }) => file)));

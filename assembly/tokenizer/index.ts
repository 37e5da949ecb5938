// The module in the file `linkwire/kernel.wasm`. A runtime that compiles no bytes has no other, so it takes lines too.

export { tokenizeLines } from "./bulk";
export { tokenizeValue } from "./value";

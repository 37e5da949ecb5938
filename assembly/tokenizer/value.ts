// The small module that `init` holds, behind `parse`: from one value in the window to the tape.

import { TAPE, WINDOW } from "../../src/engine/tape";
import { LF } from "../bytes";
import { tapeEnd, tokenize } from "./tokenizer";

/** Tokenizes the window's first `length` bytes as one value. Returns the tape's words, or -1. */
export function tokenizeValue(length: i32): i32 {
  const end = <usize>(WINDOW + length);
  store<u8>(end, LF);
  return tokenize(WINDOW, WINDOW, TAPE) === end ? <i32>(tapeEnd - TAPE) >> 2 : -1;
}

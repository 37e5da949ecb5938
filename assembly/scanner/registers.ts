import { OPTIONS, REASON, REGISTERS } from "../../src/ingest/scanner/memory";

export function register(index: i32): usize {
  return <usize>load<u32>(REGISTERS + index * 4);
}

export function setRegister(index: i32, value: usize): void {
  store<u32>(REGISTERS + index * 4, <u32>value);
}

export function addToRegister(index: i32, value: usize): void {
  setRegister(index, register(index) + value);
}

/** Whether any of these bits of OPTIONS is set. */
export function hasOption(bits: i32): bool {
  return (register(OPTIONS) & bits) !== 0;
}

export function setBit(index: i32, bit: i32): void {
  setRegister(index, register(index) | (1 << bit));
}

/** Says why the line is for the host. Returns `result`, which is how the caller tells that it is. */
export function because(reason: i32, result: i32): i32 {
  setRegister(REASON, reason);
  return result;
}

import { OPTIONS, REGISTERS } from "../../src/ingest/scanner/memory";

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

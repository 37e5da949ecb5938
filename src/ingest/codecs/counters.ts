/** What the codecs have done on this thread, so that tests can tell which path was taken. */
export const counters = {
  /** Uses of a Wasm decoder, of one that was translated to JavaScript, and of the runtime's own. */
  wasm: 0,
  translated: 0,
  native: 0,
  /** Small members that were read in one call, and whose output was gathered into a larger chunk. */
  gathered: 0,
  skippedBodies: 0,
  /** Bytes that the reading thread unpacked itself, of a file that it shared with others. */
  unpackedHere: 0,
};

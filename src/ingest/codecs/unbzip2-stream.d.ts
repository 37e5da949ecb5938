declare module "unbzip2-stream/lib/bzip2.js" {
  type ReadBits = (count: number) => number;
  const bzip2: {
    header(bits: ReadBits): number;
    /** Decodes one block, and returns the stream's checksum so far. Throws for damage. */
    decompress(
      bits: ReadBits,
      put: (byte: number) => void,
      scratch: Int32Array,
      size: number,
      checksum: number,
    ): number;
  };
  export default bzip2;
}

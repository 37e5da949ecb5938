// Turns rows of sized cells into the pages of a row group, and describes the groups in a footer.
// The library takes only a value for each cell, so of it we use the parts: Thrift and run lengths.

import { ByteWriter, type SchemaElement } from "hyparquet-writer";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { latin1 } from "../../ingest/bytes.ts";
import type { Column } from "../../ingest/output/columns.ts";
import { lengthAt, SIZE_LENGTH } from "../../ingest/output/sized-cells.ts";
import { Dictionary } from "./dictionary.ts";
import { compress, maxPackedSize } from "./snappy.ts";

/** "PAR1", at both ends of the file. */
export const MAGIC = Uint8Array.of(0x50, 0x41, 0x52, 0x31);

const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } } as const;

const TYPES = {
  text: TEXT,
  param: TEXT,
  json: { type: "BYTE_ARRAY", converted_type: "JSON", logical_type: { type: "JSON" } },
  integer: { type: "INT64" },
  time: {
    type: "INT64",
    converted_type: "TIMESTAMP_MILLIS",
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MILLIS" },
  },
  date: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } },
} as const satisfies Record<Column["type"], Omit<SchemaElement, "name">>;

const DAY = 86_400_000;

/** What the footer says of one column in one group. Sizes are in bytes. */
interface Chunk {
  dictionarySize: number;
  size: number;
  unpackedSize: number;
  /** Only of numbers: the least and the greatest text would be held until the end, however long they are. */
  range?: { nulls: number; min: number; max: number } | undefined;
}

export interface Group {
  rows: number;
  chunks: Chunk[];
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function numberAt(rows: Uint8Array, start: number, length: number, type: Column["type"]): number {
  if (type !== "integer") return Date.parse(latin1(rows, start, start + length)) / (type === "date" ? DAY : 1);
  let number = 0;
  for (let at = start; at < start + length; at++) number = number * 10 + rows[at] - 0x30;
  return number;
}

function putNumbers(
  page: ByteWriter,
  rows: Uint8Array,
  { starts, lengths, entries }: Dictionary,
  type: Column["type"],
) {
  let [min, max] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let entry = 0; entry < entries; entry++) {
    const number = numberAt(rows, starts[entry], lengths[entry], type);
    min = Math.min(min, number);
    max = Math.max(max, number);
    page.appendInt32(number);
    if (type !== "date") page.appendInt32(Math.floor(number / 2 ** 32));
  }
  return { min, max };
}

function putTexts(page: ByteWriter, rows: Uint8Array, { starts, lengths, entries }: Dictionary): void {
  let size = 0;
  for (let entry = 0; entry < entries; entry++) size += 4 + lengths[entry];
  page.ensure(size);
  const [from, to] = [viewOf(rows), page.view];
  for (let entry = 0, out = 0; entry < entries; entry++) {
    const start = starts[entry];
    const length = lengths[entry];
    to.setUint32(out, length, true);
    out += 4;
    // A view for each text would take longer.
    let at = 0;
    for (; at + 4 <= length; at += 4) to.setInt32(out + at, from.getInt32(start + at, true), true);
    for (; at < length; at++) to.setUint8(out + at, rows[start + at]);
    out += length;
  }
  page.index = size;
}

/** A page of version 1 has the levels that tell its nulls, with their size before them, and then the indices. */
function putIndices(page: ByteWriter, count: number, { levels, indices, cells, entries }: Dictionary): void {
  page.appendUint32(0);
  const size = writeRleBitPackedHybrid(page, levels.subarray(0, count), 1);
  page.view.setUint32(0, size, true);
  const width = 32 - Math.clz32(Math.max(1, entries - 1));
  page.appendUint8(width);
  writeRleBitPackedHybrid(page, indices.subarray(0, cells), width);
}

type PageHeader = Omit<Parameters<typeof writePageHeader>[1], "uncompressed_page_size" | "compressed_page_size">;

/** Every column has a dictionary, which costs one of distinct cells less than two bytes for each. */
export class GroupEncoder {
  readonly #columns: readonly Column[];
  readonly #dictionaries: Dictionary[];
  readonly #page = new ByteWriter();
  readonly #packed = new ByteWriter();
  readonly #output = new ByteWriter();

  constructor(columns: readonly Column[]) {
    this.#columns = columns;
    this.#dictionaries = columns.map(() => new Dictionary());
  }

  encode(rows: Uint8Array): { bytes: Uint8Array; group: Group } {
    const count = this.#fill(rows);
    const output = this.#output;
    output.index = 0;
    const chunks = this.#columns.map(({ type }, index) =>
      this.#writeChunk(output, rows, count, this.#dictionaries[index], type),
    );
    return { bytes: output.getBytes().slice(), group: { rows: count, chunks } };
  }

  #fill(rows: Uint8Array): number {
    const dictionaries = this.#dictionaries;
    const view = viewOf(rows);
    for (const dictionary of dictionaries) dictionary.clear();
    let row = 0;
    for (let at = 0; at < rows.length; row++) {
      for (let column = 0; column < dictionaries.length; column++) {
        const length = lengthAt(rows, at);
        dictionaries[column].add(view, row, at + SIZE_LENGTH, length);
        at += SIZE_LENGTH + Math.max(0, length);
      }
    }
    return row;
  }

  #writeChunk(
    output: ByteWriter,
    rows: Uint8Array,
    count: number,
    dictionary: Dictionary,
    type: Column["type"],
  ): Chunk {
    const start = output.index;
    let range: Chunk["range"];
    if (TYPES[type].type === "BYTE_ARRAY") putTexts(this.#page, rows, dictionary);
    else range = { nulls: count - dictionary.cells, ...putNumbers(this.#page, rows, dictionary, type) };
    let saved = this.#writePage(output, {
      type: "DICTIONARY_PAGE",
      dictionary_page_header: { num_values: dictionary.entries, encoding: "PLAIN" },
    });
    const dictionarySize = output.index - start;
    putIndices(this.#page, count, dictionary);
    saved += this.#writePage(output, {
      type: "DATA_PAGE",
      data_page_header: {
        num_values: count,
        encoding: "RLE_DICTIONARY",
        definition_level_encoding: "RLE",
        repetition_level_encoding: "RLE",
      },
    });
    const size = output.index - start;
    return { dictionarySize, size, unpackedSize: size + saved, range };
  }

  /** Empties the page, and returns the bytes that compression saved. */
  #writePage(output: ByteWriter, header: PageHeader): number {
    const [page, packed] = [this.#page, this.#packed];
    const size = page.index;
    packed.ensure(maxPackedSize(size));
    const packedSize = compress(page.view, size, packed.view);
    writePageHeader(output, { ...header, uncompressed_page_size: size, compressed_page_size: packedSize });
    output.appendBytes(new Uint8Array(packed.buffer, 0, packedSize));
    page.index = 0;
    return size - packedSize;
  }
}

function statisticsOf({ nulls, min, max }: NonNullable<Chunk["range"]>) {
  return { null_count: BigInt(nulls), ...(min <= max && { min_value: min, max_value: max }) };
}

/** The groups follow each other from the start of the file. */
export function footerOf(columns: readonly Column[], groups: readonly Group[]): Uint8Array {
  const sum = (numbers: number[]): bigint => BigInt(numbers.reduce((all, each) => all + each, 0));
  let end = MAGIC.length;
  const describe = (rows: number, { name, type }: Column, { dictionarySize, size, unpackedSize, range }: Chunk) => {
    end += size;
    return {
      file_offset: BigInt(end - size),
      meta_data: {
        type: TYPES[type].type,
        encodings: ["PLAIN" as const, "RLE" as const, "RLE_DICTIONARY" as const],
        path_in_schema: [name],
        codec: "SNAPPY" as const,
        num_values: BigInt(rows),
        total_uncompressed_size: BigInt(unpackedSize),
        total_compressed_size: BigInt(size),
        dictionary_page_offset: BigInt(end - size),
        data_page_offset: BigInt(end - size + dictionarySize),
        ...(range && { statistics: statisticsOf(range) }),
      },
    };
  };
  const footer = new ByteWriter();
  writeMetadata(footer, {
    version: 2,
    created_by: "linkwire",
    schema: [
      { name: "row", num_children: columns.length },
      ...columns.map(({ name, type }): SchemaElement => ({ name, repetition_type: "OPTIONAL", ...TYPES[type] })),
    ],
    num_rows: sum(groups.map(({ rows }) => rows)),
    row_groups: groups.map(({ rows, chunks }) => ({
      columns: chunks.map((chunk, index) => describe(rows, columns[index], chunk)),
      num_rows: BigInt(rows),
      total_byte_size: sum(chunks.map(({ unpackedSize }) => unpackedSize)),
      total_compressed_size: sum(chunks.map(({ size }) => size)),
    })),
    metadata_length: 0,
  });
  footer.appendBytes(MAGIC);
  return footer.getBytes();
}

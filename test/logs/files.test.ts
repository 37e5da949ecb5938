// Small logs and archives in the layouts of real producers, with the model-labelled rows of each.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DEFAULT_FIELDS } from "../../src/ingest/fields.ts";
import { fixture } from "../support/cli.ts";
import { extract } from "./pipeline.ts";

const expected = JSON.parse(readFileSync(fixture("files/expected.json"), "utf8"));
const OPTIONS = { "--log-format": "logFormat", "--scheme": "scheme", "--rel": "rel", "--fields": "fields" };

// `says` is the damage that a file must report. Its rows are due with or without that.
// Brotli is read only in Node, where test/process/logs.test.ts tries it.
describe.each(Object.entries(expected).filter(([name, { group }]) => group !== "archives" && !name.endsWith(".br")))(
  "%s",
  (name, { rows, times = 1, args = [], says, quiet }) => {
    const options = Object.fromEntries(
      args.flatMap((arg, index) => (index % 2 ? [] : [[OPTIONS[arg], args[index + 1]]])),
    );

    if (options.fields) options.fields = [...DEFAULT_FIELDS, ...options.fields.split(",")];

    test.each([7, 1000, 1 << 18])("gives its rows in chunks of %d", async (chunkSize) => {
      const result = await extract(readFileSync(fixture(`files/${name}`)), { ...options, chunkSize, name });
      const messages = result.report.firstDamage.map(({ message }) => message).join("\n");
      expect(result.rows).toMatchObject(Array(times).fill(rows).flat());
      if (says) expect(messages).toMatch(new RegExp(says, "i"));
      else {
        expect([messages, result.report.problems]).toEqual(["", {}]);
        expect(result.notices.filter((notice) => quiet || !/user agent|--base|two columns/.test(notice))).toEqual([]);
      }
    });
  },
);

// Small logs and archives in the layouts of real producers, with the model-labelled rows of each.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixture } from "../support/cli.ts";
import { extract } from "./pipeline.ts";

const expected = JSON.parse(readFileSync(fixture("files/expected.json"), "utf8"));
const OPTIONS = { "--log-format": "logFormat", "--scheme": "scheme" };

describe.each(Object.entries(expected).filter(([, { group }]) => group !== "archives"))(
  "%s",
  (name, { rows, args = [], orSays }) => {
    const options = Object.fromEntries(
      args.flatMap((arg, index) => (index % 2 ? [] : [[OPTIONS[arg], args[index + 1]]])),
    );

    test.each([7, 1000, 1 << 18])("gives its rows in chunks of %d", async (chunkSize) => {
      const result = await extract(readFileSync(fixture(`files/${name}`)), { ...options, chunkSize });
      const messages = result.report.firstDamage.map(({ message }) => message).join("\n");
      if (orSays && messages) {
        expect(messages).toMatch(new RegExp(orSays, "i"));
        expect(result.rows).toMatchObject(rows.slice(0, result.rows.length));
      } else {
        expect([result.rows, messages, result.report.problems]).toMatchObject([rows, "", {}]);
        expect(result.notices.filter((notice) => !/user agent|--base/.test(notice))).toEqual([]);
      }
    });
  },
);

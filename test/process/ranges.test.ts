// Some lines change how later ones are read. A range must be read as one thread would read it there.

import { describe, expect, test } from "vitest";
import { linkwire, scratch } from "../support/cli.ts";

const PAD = "x".repeat(900);
const lines = (count, lineOf) => Array.from({ length: count }, (_, n) => `${lineOf(n)}\n`).join("");

const nginx = (count) =>
  lines(
    count,
    (n) => `192.0.2.1 - - [02/Mar/2026:10:00:00 +0000] "GET /${n} HTTP/1.1" 200 5 "-" "${PAD}" "</n>; rel=up"`,
  );

/** Two columns hold Link values, so only the directive tells which is the field. */
const FIELDS = "#Fields: cs-uri-stem sc-status cs(User-Agent) sc(Link) cs(Link)\r\n";
const SWAPPED = "#Fields: cs-uri-stem sc-status cs(User-Agent) cs(Link) sc(Link)\r\n";
const w3c = (count) => lines(count, (n) => `/${n} 200 ${PAD} </first>;+rel=preload </second>;+rel=preload\r`);

const cri = (stream, tag, text) => `2026-03-02T10:00:00.000000000Z ${stream} ${tag} ${text}`;
const busy = (count) => lines(count, () => cri("stderr", "F", `{"pad":"${PAD}","link":"</n>; rel=up"}`));
const apart = `${cri("stdout", "P", '{"link":"</jo')}\n${busy(1500)}${cri("stdout", "F", 'ined>; rel=preload"}')}\n`;

/** With its targets, and whether threads can count it. */
const LOGS = [
  ["a directive in the head", FIELDS + w3c(4000), { "/first": 4000 }, true],
  ["the same directive again", FIELDS + w3c(1500) + FIELDS + w3c(2500), { "/first": 4000 }, true],
  ["a late directive", nginx(1500) + FIELDS + w3c(3000), { "/n": 1500, "/first": 3000 }, false],
  [
    "directives that change",
    FIELDS + w3c(1500) + SWAPPED + w3c(1500) + FIELDS + w3c(1500),
    { "/first": 3000, "/second": 1500 },
    false,
  ],
  ["a line whose parts lie far apart", busy(1500) + apart + busy(1500), { "/n": 4500, "/joined": 1 }, false],
];

describe.each(LOGS)("a log with %s", (_, log, targets, isShared) => {
  const files = { "a.log": log, "b.log": "</b>; rel=preload\n" };

  test.each(["extract", "lint"])(
    "%s writes the same on three threads, and goes on with the next file",
    { tags: ["sweep"] },
    (command) => {
      const cwd = scratch(files);
      const [one, three] = ["1", "3"].map((jobs) => linkwire([command, "-j", jobs, "."], { cwd }));
      expect(one.stdout).toMatch(/a\.log.*\n.*b\.log/);
      expect({ ...three, stdout: three.stdout === one.stdout }).toEqual({ ...one, stdout: true });
    },
  );

  test("is counted rightly, and by threads where they can", () => {
    const options = { cwd: scratch(files), env: { ...process.env, LINKWIRE_COUNTERS: "1" } };
    const { stdout, stderr } = linkwire(["stats", "--json", "--by", "href", "-j", "3", "a.log"], options);
    const { groups, unread } = JSON.parse(stdout);
    expect(Object.fromEntries(groups.map(({ key, links }) => [key[0], links]))).toEqual(targets);
    expect([unread, JSON.parse(stderr).threads]).toEqual([0, isShared ? 3 : 1]);
  });
});

// The command fetches from real Caddy and real nginx.

import { utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { linkwire, rowsOf } from "../support/cli.ts";
import { fetching } from "../support/servers.ts";
import { allFaults, PAGES, serveCrawl } from "./support/crawl.ts";

test.each(["1", "2"])(
  "through drops, stalls and 503s, nginx gives the rows of the local files on %s threads",
  async (jobs) => {
    const { folder, paths, list, prefix, requests } = await serveCrawl(3, allFaults);
    const args = ["extract", "--jobs", jobs, "--timeout", "2", "--files-from", list, "--prefix", prefix];
    const { status, stdout, stderr } = await fetching(args);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(rowsOf(stdout)).toHaveLength(3 * PAGES * 1.25);
    expect(stdout.replaceAll(prefix, "")).toBe(linkwire(["extract", ...paths], { cwd: folder }).stdout);
    expect(requests).toHaveLength(2 + 3 * 4);
  },
);

test("a file that changes on nginx between two connections is not pieced together", async () => {
  let changes = 0;
  const { folder, paths, prefix } = await serveCrawl(1, (_, size) => {
    utimesSync(join(folder, paths[0]), ++changes, changes);
    return [{ drop: Math.floor(size / 2) }];
  });
  const { status, stdout, stderr } = await fetching(["extract", prefix + paths[0]]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("the file changed on the server")]);
  const whole = linkwire(["extract", paths[0]], { cwd: folder }).stdout;
  expect(rowsOf(stdout).length).toBeGreaterThan(PAGES / 2);
  expect(whole.slice(0, stdout.replaceAll(prefix, "").length)).toBe(stdout.replaceAll(prefix, ""));
});

import { expect, test } from "vitest";
import { linkwire } from "../support/cli.ts";

const input = "</root.css>; rel=stylesheet";

test.each([
  [["extract"], "localhost:3000/api", "has no scheme; start it with http:// or https://"],
  [["parse", input], "https:/example.com", "has no valid host; write it as in https://example.com/"],
  [
    ["convert", "--from", "header", "--to", "linkset"],
    "https://",
    "has no valid host; write it as in https://example.com/",
  ],
])("%j warns of --base %s, and goes on", (args, base, cause) => {
  const run = linkwire([...args, "--base", base], { input });
  expect(run).toEqual({
    status: 0,
    stdout: expect.stringContaining("/root.css"),
    stderr: `linkwire: --base ${cause}\n`,
  });
  expect(linkwire([...args, "--base", base, "--quiet"], { input })).toEqual({ ...run, stderr: "" });
});

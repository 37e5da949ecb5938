import { afterAll } from "vitest";
import { freePort, listening, ROOT, start } from "./programs.ts";

/** Serves the playground for this file's tests, and gives its URL. */
export async function servePlayground() {
  const port = await freePort();
  const server = start(process.execPath, ["scripts/playground.mjs", "--port", String(port)], { cwd: ROOT });
  afterAll(() => server.stop());
  await listening(server, port);
  return `http://127.0.0.1:${port}/`;
}

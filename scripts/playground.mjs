// Builds the playground into build/playground, and serves it on 127.0.0.1 until it is stopped.

import { parseArgs } from "node:util";
import { context, stop } from "esbuild";
import { writeNotices } from "./notices.mjs";

const { values } = parseArgs({ options: { port: { type: "string" } } });
const outdir = "build/playground";

const page = await context({
  entryPoints: ["index.html", "style.css", "main.ts", "report-worker.ts"].map((name) => `playground/${name}`),
  loader: { ".html": "copy" },
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  outdir,
  metafile: true,
});
const { metafile } = await page.rebuild();
writeNotices(outdir, Object.keys(metafile.inputs));
// Without a port, esbuild takes 8000 or the next free one.
const { port } = await page.serve({
  host: "127.0.0.1",
  servedir: outdir,
  ...(values.port !== undefined && { port: Number(values.port) }),
});
// The server is a process of esbuild's, which can outlive this one.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => stop());
console.log(`The playground is at http://127.0.0.1:${port}/ (Ctrl+C stops it)`);

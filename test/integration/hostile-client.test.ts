// A hostile client talks to real nginx, which writes its access and error lines into one file.

import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Random } from "../fuzz/random.ts";
import { hostileText } from "../logs/hostile.ts";
import { linkwire, rowsOf, scratch } from "../support/cli.ts";
import { freePort, listening, start, systemTool } from "./support/programs.ts";

const COMBINED =
  '$remote_addr - $remote_user [$time_local] "$request" $status $bytes_sent "$http_referer" "$http_user_agent"';
const FORMAT = `${COMBINED} "$http_x_forwarded_for" "$sent_http_link"`;
const REQUESTS = 300;
const PATHS = ["/page", "/plain", "/gone", "/page", "/x%0A%23Fields:%20date%20time%20cs-uri-stem%0A"];

test("no text that a client sends to nginx forges a row or hides one", async () => {
  const folder = scratch();
  const port = await freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log mixed.log; events {}
    http {
      ${temporary.join(" ")}
      log_format links '${FORMAT}';
      log_format json escape=json '{"user":"$remote_user","request":"$request","status":$status,"agent":"$http_user_agent",'
                                  '"id":"$http_x_forwarded_for","time":"$time_iso8601","link":"$sent_http_link"}';
      server {
        listen 127.0.0.1:${port};
        root ${folder};
        access_log mixed.log links; access_log json.log json; access_log stock.log combined;
        location = /page { add_header Link '</real>; rel="next"'; return 200; }
        location = /plain { return 200; }
      }
    }`,
  );
  const server = start(systemTool("nginx"), ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]);
  onTestFinished(() => server.stop());
  await listening(server, port);

  const random = new Random(1);
  const began = Date.now() - 1000;
  const paths = Array.from({ length: REQUESTS }, (_, index) => PATHS[index % PATHS.length]);
  for (const [index, path] of paths.entries()) {
    const text = (usual) => (index % 2 && random.oneIn(2) ? hostileText(random) : usual);
    const header = (usual) => text(usual).replace(/[\0-\x1f]/g, " ");
    const headers = { referer: header("-"), "user-agent": header("curl/8"), "x-forwarded-for": header("192.0.2.7") };
    const [response] = await once(
      get({ host: "127.0.0.1", port, path, headers, auth: `${text("")}:x`, agent: false }),
      "response",
    );
    await once(response.resume(), "end");
  }
  await expect.poll(() => readFileSync(join(folder, "stock.log"), "latin1").split("\n").length).toBe(REQUESTS + 1);
  expect(readFileSync(join(folder, "mixed.log"), "latin1")).toMatch(/\n#Fields: /);

  for (const engine of ["wasm", "js"]) {
    const read = (...args) => {
      const { status, stdout } = linkwire([...args, "--engine", engine, "--scheme", "https"], { cwd: folder });
      expect(status, args.join(" ")).toBe(0);
      return rowsOf(stdout).map(({ href, url, time }) => [href, url, Date.parse(time) >= began]);
    };
    for (const input of [["mixed.log"], ["mixed.log", "--log-format", FORMAT], ["json.log"]]) {
      const links = paths.filter((path) => path === "/page").map((path) => ["/real", path, true]);
      const others = paths.filter((path) => path !== "/page").map((path) => [undefined, path, true]);
      expect(read("extract", "--fields", "url,time", ...input)).toEqual(links);
      expect(read("missing", "--rel", "next", "--fields", "time", ...input)).toEqual(others);
    }
    expect(read("extract", "stock.log")).toEqual([]);
  }
});

// A real nginx on 127.0.0.1, which serves the files of a folder.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function accepts(port: number): Promise<boolean> {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(Boolean, () => false)
    .finally(() => socket.destroy());
}

export async function serveFolder(folder: string): Promise<{ origin: string; stop(): Promise<unknown> }> {
  const port = await freePort();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path temporary;`);
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
    http { ${temporary.join(" ")} access_log off; sendfile on; server { listen 127.0.0.1:${port}; root .; } }`,
  );
  // Debian keeps it off an ordinary user's path.
  const env = { PATH: `${process.env.PATH}${delimiter}/usr/sbin` };
  const nginx = spawn("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { env });
  await once(nginx, "spawn").catch(() => {
    throw new Error("nginx is not installed");
  });
  const messages = text(nginx.stderr);
  while (!(await accepts(port))) {
    if (nginx.exitCode !== null) throw new Error(`nginx ended before it listened\n${await messages}`);
    await setTimeout(50);
  }
  return { origin: `http://127.0.0.1:${port}`, stop: () => (nginx.kill() ? messages : Promise.resolve()) };
}

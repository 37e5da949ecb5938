// Node's client allocates twice for each 64 KiB of a body, which costs a quarter as much as unpacking it. So the socket
// of a file is read into one buffer, and the client is handed only what it has to parse.

import type { OnReadOpts, Socket } from "node:net";
import { CHUNK_SIZE } from "../../ingest/chunks.ts";

export class Tap {
  socket: Socket | undefined;
  /** Once set, it gets what arrives in place of the socket's listeners, and returns false to pause the socket. */
  take: ((bytes: Uint8Array) => boolean) | undefined;

  /** For the socket's constructor. A runtime that ignores it emits its data as usual. */
  readonly onread: OnReadOpts = {
    buffer: Buffer.allocUnsafeSlow(CHUNK_SIZE),
    callback: (length, buffer) => {
      const bytes = buffer.subarray(0, length);
      if (this.take) return this.take(bytes);
      this.socket?.emit("data", Buffer.from(bytes));
      return !this.socket?.isPaused();
    },
  };
}

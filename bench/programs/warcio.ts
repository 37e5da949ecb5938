// What a web archivist would write in Node: warcio and http-link-header.
// Usage: warcio FILE. Without a file, it only shows that warcio loads.

import { createReadStream } from "node:fs";
import LinkHeader from "http-link-header";
import { WARCParser } from "warcio";

const [file] = process.argv.slice(2);
for await (const record of file ? new WARCParser(createReadStream(file)) : []) {
  const value = record.warcType === "response" && record.httpHeaders?.headers.get("Link");
  if (!value) continue;
  try {
    const rows = LinkHeader.parse(value).refs.map(
      ({ uri, rel, ...params }) =>
        `${JSON.stringify({ file, context: record.warcTargetURI, rel, href: uri, params })}\n`,
    );
    process.stdout.write(rows.join(""));
  } catch {
    // A malformed value is lost.
  }
}

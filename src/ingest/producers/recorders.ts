// Browsers, clients and mock servers, which record what they were told.

import type { Producer } from "./producer.ts";
import { LINK } from "./samples.ts";

export const RECORDERS: readonly Producer[] = [
  {
    name: "Chrome DevTools",
    sample: `{"request":{"method":"GET"},"params":{"response":{"url":"https://shop.example/a","status":200,"headers":{"link":"${LINK}"},"headersText":"HTTP/1.1 200 OK\\r\\nlink: ${LINK}\\r\\n"}}}`,
    copyRecords: { key: "method", value: /^Network\.\w+ExtraInfo$/ },
    copyKeys: /^headersText$/,
  },
  {
    name: "Node's own responses, as nock records them",
    sample: `{"method":"GET","path":"/a","status":200,"rawHeaders":["Link","${LINK}"]}`,
    slow: "a link under another key",
    headerList: "rawHeaders",
  },
  {
    name: "WireMock",
    sample: `{"request":{"method":"GET","url":"/a"},"responseDefinition":{"headers":{"Link":"</c>; rel=up"}},"response":{"status":200,"headers":{"Link":"${LINK}"}}}`,
    // What it was told to answer.
    ignoredKeys: "stubMapping responseDefinition",
  },
];

// A page that was saved as a file. It is one record, whose URL is the user's base.

import { MAX_BODY } from "../../html/page.ts";
import { ByteBuffer } from "../byte-buffer.ts";
import { latin1 } from "../bytes.ts";
import { deliver, type Format } from "../reader.ts";
import { CONTENT_TYPE } from "../record/exchange.ts";
import { HTML_PAGE } from "./not-logs.ts";

export const htmlFile: Format = {
  name: "html",
  hasBodies: true,
  bid: (head, { html }) => (html && HTML_PAGE.test(latin1(head)) ? HTML_PAGE.bid : 0),
  open(recorder) {
    const body = new ByteBuffer();
    let isCut = false;
    return {
      records: 1,
      push(chunk) {
        if (!isCut) body.append(chunk);
        isCut ||= body.bytes.length > MAX_BODY;
      },
      gap() {
        isCut = true;
        return 1;
      },
      end() {
        const page = recorder.readPage?.(1, { headers: new Map([[CONTENT_TYPE, "text/html"]]) }, body.bytes, isCut);
        deliver(recorder, "document", 1, [], { page });
      },
    };
  },
};

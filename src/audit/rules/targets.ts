// What a link's target answered, elsewhere in the input.

import type { Answer } from "../join/answers.ts";
import { isAbout, type Reference, wasSentAtFailure } from "../join/references.ts";
import { BYTES, CSS, FONT, HTML, IMAGE, JSON_TEXT, kindNames, PLAIN, SCRIPT } from "../media-types.ts";
import type { TargetRule } from "./rule.ts";

const isRedirect = ({ failure }: Answer): boolean => failure < 400;

export const brokenTarget: TargetRule = {
  code: "broken-target",
  severity: "error",
  reads: "target",
  fix: "restore the target, or correct or remove the link; after a deploy, purge the cached responses that still send it",
  sample: [{ headers: { link: "</app.css>; rel=preload; as=style" } }, { path: "/app.css", status: 404 }],
  check: (reference, answer) =>
    wasSentAtFailure(reference, answer) && !isRedirect(answer) && `answers ${answer.failure}`,
};

export const redirectedTarget: TargetRule = {
  code: "redirected-target",
  severity: "warning",
  reads: "target",
  fix: "link to the URL at which the redirect ends",
  sample: [{ headers: { link: "<https://example.com/old>; rel=canonical" } }, { path: "/old", status: 301 }],
  check: (reference, answer) =>
    reference.use !== "other" &&
    wasSentAtFailure(reference, answer) &&
    isRedirect(answer) &&
    // A log has the redirects from http to https among the rest, and often cannot tell them apart.
    (reference.isRecorded || answer.goodTime === 0) &&
    `is a redirect (${answer.failure})`,
};

const KNOWN = HTML | CSS | SCRIPT | JSON_TEXT | IMAGE | FONT | PLAIN | BYTES;

/** Browsers are strict about style sheets and modules. They sniff fonts and images, and run most things as scripts. */
const UNFIT: Partial<Record<Reference["use"], [what: string, kinds: number]>> = {
  style: ["a style sheet", KNOWN & ~CSS],
  module: ["a module", KNOWN & ~SCRIPT],
  json: ["a JSON module", KNOWN & ~JSON_TEXT],
  script: ["a script", HTML | CSS | IMAGE | FONT],
  font: ["a font", HTML | CSS | SCRIPT | JSON_TEXT | IMAGE],
  image: ["an image", HTML | CSS | SCRIPT | JSON_TEXT | FONT],
};

export const wrongType: TargetRule = {
  code: "wrong-type",
  severity: "error",
  reads: "target",
  fix: "correct the as, or the target's Content-Type; HTML is often the page that a server falls back on for a missing file",
  sample: [
    { headers: { link: "</app.css>; rel=preload; as=script" } },
    { path: "/app.css", headers: { "content-type": "text/css" } },
  ],
  check(reference, { kinds, everKinds, contentTime, failure }) {
    const [what, unfit = 0] = UNFIT[reference.use] ?? [];
    const isUnfit = failure === 0 && kinds !== 0 && (kinds & ~unfit) === 0;
    // A server that falls back on a page answers so for the files of the last deploy, too.
    return (
      isUnfit &&
      isAbout(reference, contentTime, everKinds !== kinds) &&
      `is wanted as ${what}, and is served as ${kindNames(kinds)}`
    );
  },
};

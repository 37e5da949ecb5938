import * as linkwire from "linkwire";
import { audit } from "linkwire/audit";
import * as bulk from "linkwire/bulk";
import { conformance } from "./conformance.mjs";

async function auditPage() {
  const page = new Response("<link rel=canonical href=/a>", { headers: { "content-type": "text/html" } });
  return (await audit([page])).findings.map(({ code }) => code);
}

export default {
  fetch: async ({ url }) => Response.json(await (url.endsWith("/audit") ? auditPage() : conformance(linkwire, bulk))),
};

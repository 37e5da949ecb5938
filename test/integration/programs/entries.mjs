// Uses each of the other portable entries once, through `import` and through `require`.

import { createRequire } from "node:module";

async function use(load) {
  const main = async (name) => (await load(name)).default ?? load(name);
  const { parse } = await load("linkwire/pure");
  const { expand, parseLinkTemplate } = await load("linkwire/formats");
  const { withLinks } = await load("linkwire/client");
  const { audit } = await load("linkwire/audit");
  const page = new Response("<link rel=canonical href=/a>", { headers: { "content-type": "text/html" } });
  const fetchWithLinks = withLinks(async () => new Response("", { headers: { link: "<https://e.com/c>; rel=next" } }));
  return {
    pure: parse("</p>; rel=next").get("next").href,
    formats: expand(parseLinkTemplate('"/users/{id}"; rel="item"').get("item"), { id: 7 }),
    client: (await fetchWithLinks("https://e.com/")).links.get("next").href,
    audit: (await audit([page])).findings[0].code,
    httpLinkHeader: (await main("linkwire/compat/http-link-header")).parse("</h>; rel=next").refs[0].uri,
    parseLinkHeader: (await main("linkwire/compat/parse-link-header"))("</l>; rel=next").next.url,
  };
}

console.log(JSON.stringify([await use((name) => import(name)), await use(createRequire(import.meta.url))]));

// The hreflang of translations: codes that exist, and links that go both ways.

import { quote } from "../../link/validate/finding.ts";
import type { Link } from "../response.ts";
import type { LinkRule, TranslationRule } from "./rule.ts";

/** ISO 639-1, with the withdrawn codes that language tags still allow. */
const LANGUAGES = `aa ab ae af ak am an ar as av ay az ba be bg bh bi bm bn bo br bs ca ce ch co cr cs cu cv cy da de dv dz ee el
en eo es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr ht hu hy hz ia id ie ig ii ik in io is it
iu iw ja ji jv jw ka kg ki kj kk kl km kn ko kr ks ku kv kw ky la lb lg li ln lo lt lu lv mg mh mi mk ml mn mo
mr ms mt my na nb nd ne ng nl nn no nr nv ny oc oj om or os pa pi pl ps pt qu rm rn ro ru rw sa sc sd se sg sh
si sk sl sm sn so sq sr ss st su sv sw ta te tg th ti tk tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh
yi yo za zh zu`;
/** ISO 3166-1, with the reserved and withdrawn codes that language tags allow. "uk" is not among them. */
const REGIONS = `ac ad ae af ag ai al am an ao aq ar as at au aw ax az ba bb bd be bf bg bh bi bj bl bm bn bo bq br bs bt bu bv
bw by bz ca cc cd cf cg ch ci ck cl cm cn co cp cq cr cs cu cv cw cx cy cz dd de dg dj dk dm do dz ea ec ee eg
eh er es et eu ez fi fj fk fm fo fr fx ga gb gd ge gf gg gh gi gl gm gn gp gq gr gs gt gu gw gy hk hm hn hr ht
hu ic id ie il im in io iq ir is it je jm jo jp ke kg kh ki km kn kp kr kw ky kz la lb lc li lk lr ls lt lu lv
ly ma mc md me mf mg mh mk ml mm mn mo mp mq mr ms mt mu mv mw mx my mz na nc ne nf ng ni nl no np nr nt nu nz
om pa pe pf pg ph pk pl pm pn pr ps pt pw py qa re ro rs ru rw sa sb sc sd se sg sh si sj sk sl sm sn so sr ss
st su sv sx sy sz ta tc td tf tg th tj tk tl tm tn to tp tr tt tv tw tz ua ug um un us uy uz va vc ve vg vi vn
vu wf ws yd ye yt yu za zm zr zw`;
const PRIVATE_REGION = /^(?:aa|q[m-z]|x[a-z]|zz)$/;

/** The codes of countries that people write for their languages. */
const MEANT: Readonly<Record<string, string>> = {
  cn: "zh",
  cz: "cs",
  dk: "da",
  gr: "el",
  jp: "ja",
  ua: "uk",
  vn: "vi",
};

/** A language, perhaps a script, and perhaps a region. Codes of three letters or digits are too many to list, and pass. */
const TAG = /^([a-z]{2,3})(?:-[a-z]{4})?(?:-([a-z]{2}))?(?:-|$)/;

function whyUnknown(tag: string): string | undefined {
  const [, language, region] = TAG.exec(tag.toLowerCase()) ?? [];
  if (language?.length === 2 && !LANGUAGES.includes(language))
    return `there is no language ${quote(language)}${language in MEANT ? ` (write ${quote(MEANT[language])})` : ""}`;
  if (region === undefined || REGIONS.includes(region) || PRIVATE_REGION.test(region)) return undefined;
  return `there is no region ${quote(region.toUpperCase())}${region === "uk" ? ' (write "GB")' : ""}`;
}

function checkLanguages({ params }: Link): string | undefined {
  for (const [name, tag] of params) {
    const why = name === "hreflang" && tag !== true && whyUnknown(tag);
    if (why) return `has the hreflang ${quote(`${tag}`)}, but ${why}`;
  }
  return undefined;
}

export const unknownLanguage: LinkRule = {
  code: "unknown-language",
  severity: "warning",
  reads: "link",
  fix: "write a language of ISO 639-1, and after it perhaps a region of ISO 3166-1, as in ja or en-GB",
  sample: [{ headers: { link: "<https://example.com/>; rel=alternate; hreflang=jp" } }],
  appliesTo: (link) => checkLanguages(link) !== undefined,
  check: checkLanguages,
};

export const noReturnLink: TranslationRule = {
  code: "no-return-link",
  severity: "warning",
  reads: "translation",
  fix: "give each version of a page the same list of hreflang links, with itself among them",
  sample: [
    { headers: { link: "<https://example.com/de>; rel=alternate; hreflang=de" } },
    { path: "/de", body: "<title>Schuhe</title>" },
  ],
  check({ aliases, translations }, linksTo) {
    if (aliases.some((id) => linksTo.includes(id))) return undefined;
    // A copy of a page under another URL has the list of the original, and is rightly not in it.
    const listed = new Set(linksTo);
    const isCopy = translations.length > 1 && translations.every((id) => listed.has(id));
    return !isCopy && "has no hreflang link back";
  },
};

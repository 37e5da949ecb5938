// Pages, each with the `href` of the links that a browser puts into its head. An integration test holds them to Chromium.

const link = (name) => `<link rel="next" href="/${name}">`;
const [A, B] = [link("a"), link("b")];

export const PAGES = [
  ["the head", `<!doctype html><html><head><title>t</title>${A}${B}</head><body>x</body>`, ["/a", "/b"]],
  ["a head that is only implied", `${A}<p>x${B}`, ["/a"]],
  ["between the head and the body", `<head>${A}</head>\n${B}<body>`, ["/a", "/b"]],
  ["not the body", `<head>${A}</head><body>${B}`, ["/a"]],
  ["an element that ends the head early", `<head>${A}<div></div>${B}</head>`, ["/a"]],
  ["text that ends the head early", `<head>${A}Warning${B}</head>`, ["/a"]],
  ["a character reference that ends it", `<head>&#32;${A}&nbsp;${B}</head>`, ["/a"]],
  ["a stray end tag", `<head>${A}</div></p>${B}</head>`, ["/a", "/b"]],
  ["comments", `<!-- ${A} --><!--[if IE]>${A}<![endif]--><!-->${B}`, ["/b"]],
  ["a script", `<script>document.title = '${A}'</script>${B}`, ["/b"]],
  ["a script in a script", `<script><!--\nx = '<script></script>${A}';\n--></script>${B}`, ["/b"]],
  ["a script with an open comment", `<script><!--\n</script>${B}`, ["/b"]],
  ["a script with a slash", `<script type="x" />${A}</script>${B}`, ["/b"]],
  ["a style and a title", `<style>/* ${A} */</style><title>a &amp; ${A}</title>${B}`, ["/b"]],
  ["templates", `<template><p>x<template>${A}</template>${A}</template>${B}`, ["/b"]],
  ["a noscript", `<head><noscript><img src="data:,">${A}</noscript>${B}`, ["/b"]],
  ["a noscript after the head", `<head>${A}</head><noscript></noscript>${B}`, ["/a"]],
  ["an XML declaration", `<?xml version="1.0"?>\n<html>${A}`, ["/a"]],
  ["upper case and no quotes", "<HEAD><LINK REL=Next HREF=/a><LINK\nrel='next'href='/b'/>", ["/a", "/b"]],
  ["a repeated attribute", '<link rel=next href="/a" href="/b">', ["/a"]],
  ["character references", '<link rel=next href="/?a=1&amp;b=&#x32;&copy=3&eacute;">', ["/?a=1&b=2&copy=3é"]],
  ["spaces and backslashes", '<link rel=next href=" \\a\n\\b?\\ ">', ["/a/b?\\"]],
  ["a base, also a late one", '<link rel=next href="a"><base target=x><base href="/x/"><base href="/y/">', ["/x/a"]],
  ["no href or no rel", `<link rel=next><link href="/a">${B}`, ["/b"]],
  ["a body tag that is none", `<!-- <body> --><script>"<body>"</script><title>é<body></title>${A}<body>${B}`, ["/a"]],
  ["a long head", `<style>${"/* é */".repeat(30_000)}</style>${A}<p>`, ["/a"]],
];

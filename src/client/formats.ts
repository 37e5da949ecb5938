// What only some responses need: the readers of bodies and of `Link-Template`, and the expansion of templates.
// It is imported only with `import()`, so that a bundler can load it when it is first used.

export { fromJson } from "../formats/hal.ts";
export { bodyLinks, headerLinks, readLinks } from "../formats/response.ts";
export { expand } from "../formats/template.ts";
export { describedMethod, describedPageRequest, describedRequest } from "./described-request.ts";

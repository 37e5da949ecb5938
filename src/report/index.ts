export { Notes } from "./notes.ts";
export { renderReport } from "./page.ts";

/** The module's one import. The host answers a question about a span of text, and the same one always alike. */
export declare function ask(question: u32, start: usize, end: usize): u32;

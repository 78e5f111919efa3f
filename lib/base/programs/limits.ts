/** What a program that a model wrote may print, in characters. */
export const MAX_OUTPUT_LENGTH = 100_000;
export const JAVASCRIPT_MEGABYTES = 256;
export const PYTHON_MEGABYTES = 1024;

export type ProgramLimit = "memory" | "output";

/** How a program ended: with the value of its last expression, with an error of its own, or at a limit. */
export type ProgramEnd = { value: unknown } | { error: string } | { limit: ProgramLimit };

const GB = 2 ** 30;

export const MAX_FILE_BYTES = 20 * GB;
/** Of a zip, only JSON files, inner zips and Parlor's attachments are unpacked. */
export const MAX_UNPACKED_BYTES = 20 * GB;
export const MAX_ZIP_ENTRIES = 1_000_000;
/** How deep zips may be nested, counting the outermost. */
export const MAX_ZIP_DEPTH = 3;
export const MAX_CONVERSATION_BYTES = 100 * 2 ** 20;
/** Gemini's activities are all held in memory, to be sorted into conversations. */
export const MAX_ACTIVITY_BYTES = 500 * 2 ** 20;
export const MAX_CONVERSATION_MESSAGES = 100_000;
/** High because LibreChat's message tree nests two levels of JSON for each message. */
export const MAX_JSON_DEPTH = 50_000;
/** Once parsed, `{},` takes 20 times its size in memory and `0,` 4 times, so a limit on bytes is not enough. */
export const MAX_JSON_CONTAINERS = 4_000_000;
export const MAX_JSON_VALUES = 10_000_000;

export const inGigabytes = (bytes: number): string => `${bytes / GB} GB`;

// The names in the browser's storage that the chat reads before any code for voice has loaded.

export const READS_ALOUD = "reads-aloud";

/** Set while a recording of this user's waits to be transcribed. */
export const keptRecordingOf = (userId: string): string => `recording:${userId}`;

/** What a rescue writes in the place of a message that it could not read. */
export const LOST_TEXT = "[This message could not be read from the damaged database.]";

/** An id for a lost message of which not even the id is known. */
export const standInId = (conversationId: string, depth: number): string => `${conversationId}-lost-${depth}`;

export const isStandInId = (id: string): boolean => /^[a-z\d]{27}-lost-\d+$/.test(id);

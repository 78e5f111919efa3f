export const MAX_MESSAGE_LENGTH = 1_000_000;
export const MAX_TITLE_LENGTH = 200;

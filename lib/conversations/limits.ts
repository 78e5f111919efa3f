export const MAX_MESSAGE_LENGTH = 1_000_000;
export const MAX_TITLE_LENGTH = 200;
export const MAX_FOLDER_NAME_LENGTH = 100;
export const MAX_COMPARED_MODELS = 3;
/** How many chats the sidebar shows at first, and how many pinned ones. */
export const RECENT_PAGE_SIZE = 50;
export const MAX_PINNED = 1000;
export const MAX_QUEUED_MESSAGES = 20;
export const MAX_PROJECT_FILES = 200;

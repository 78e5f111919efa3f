/** Asks the index of messages for the entries that have every token. */
export interface TokenQuery {
  userId: string;
  tokens: number[];
  /** Entries from `lowest` up to, but not including, `below`. */
  lowest: number;
  below: number;
  limit: number;
  /** Only the entries of the conversations in this folder. */
  folderId?: string;
}

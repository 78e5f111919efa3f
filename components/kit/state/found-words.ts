// The words of the search hit that was opened last. They are not in the address, which a browser's history would keep.

let found: { messageId: string; words: string[] } | undefined;

export function noteFoundWords(messageId: string, words: string[]): void {
  found = { messageId, words };
}

export const foundWordsOf = (messageId: string): string[] => (found?.messageId === messageId ? found.words : []);

/** A "/" or "@" that the user is typing after, which opens a list. */
export interface Trigger {
  sign: "/" | "@";
  /** Where the sign is. */
  start: number;
  /** What follows it, up to the caret. */
  query: string;
}

const MAX_QUERY_LENGTH = 40;

/**
 * A slash counts at the start of the message, and an at sign at the start of a word, so not in an e-mail address.
 * A query can hold spaces, as names do, and as an input method's unfinished text does.
 */
export function triggerAt(text: string, caret: number): Trigger | undefined {
  const from = Math.max(0, caret - MAX_QUERY_LENGTH);
  const before = text.slice(from, caret);
  const mention = /(?<![\w.+-])@([^\s@][^@\n]*)?$/.exec(before);
  if (mention) return { sign: "@", start: from + mention.index, query: mention[1] ?? "" };
  const isCommand = from === 0 && /^\/(\S.*)?$/.test(before);
  return isCommand ? { sign: "/", start: 0, query: before.slice(1) } : undefined;
}

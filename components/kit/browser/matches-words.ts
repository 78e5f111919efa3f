const SEPARATORS = /[\s_/:()-]+/g;

/** Whether each word of a query begins a word of the label. Chinese has no spaces, so there it may be anywhere. */
export function matchesWords(label: string, query: string): boolean {
  const text = ` ${label.toLowerCase().replace(SEPARATORS, " ")}`;
  const words = query.toLowerCase().split(SEPARATORS);
  return words.every((word) => text.includes(/^[a-z]/.test(word) ? ` ${word}` : word));
}

const K1 = 1.2;
const B = 0.75;

const segmenter = new Intl.Segmenter(undefined, { granularity: "word" });

const wordsIn = (text: string): string[] =>
  [...segmenter.segment(text.toLowerCase())].flatMap(({ segment, isWordLike }) => (isWordLike ? segment : []));

/** The baseline: textbook BM25 over Intl.Segmenter's words. The search gives the indexes of the texts, best first. */
export function plainBm25(texts: string[]): (question: string) => number[] {
  const documents = texts.map(wordsIn);
  const meanLength = documents.reduce((sum, { length }) => sum + length, 0) / documents.length;
  const postings = new Map<string, Map<number, number>>();
  for (const [index, words] of documents.entries())
    for (const word of words) {
      const counts = postings.get(word) ?? new Map<number, number>();
      postings.set(word, counts.set(index, (counts.get(index) ?? 0) + 1));
    }
  return (question) => {
    const scores = new Map<number, number>();
    for (const word of new Set(wordsIn(question))) {
      const counts = postings.get(word) ?? new Map<number, number>();
      const rarity = Math.log(1 + (texts.length - counts.size + 0.5) / (counts.size + 0.5));
      for (const [index, count] of counts) {
        const damping = K1 * (1 - B + (B * documents[index].length) / meanLength);
        scores.set(index, (scores.get(index) ?? 0) + (rarity * count * (K1 + 1)) / (count + damping));
      }
    }
    return [...scores].sort((first, second) => second[1] - first[1]).map(([index]) => index);
  };
}

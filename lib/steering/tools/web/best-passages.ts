import type { Passage } from "@/lib/base/domain/file";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { mapYielding } from "@/lib/base/process/yielding";
import { rankByKeyword, rarity } from "@/lib/content/passage-search/rank";
import { termsOf, wordsOf } from "@/lib/content/passage-search/terms";

const MAX_PASSAGES_READ = 400;
const MAX_CANDIDATES = 100;
const MAX_PASSAGES_OF_A_PAGE = 4;

interface Candidate {
  page: number;
  position: number;
  text: string;
  heading?: string;
}

/** The passages that match the query, best first. */
async function rank(query: string, candidates: Candidate[]): Promise<Candidate[]> {
  const words = wordsOf(query);
  const matches = await mapYielding(candidates, ({ text, heading = "" }) => {
    const terms = new Set(termsOf(`${heading} ${text}`));
    return words.map((word) => word.terms.every((term) => terms.has(term)));
  });
  const rarities = words.map((_, index) => rarity(matches.filter((has) => has[index]).length, candidates.length));
  const weightOf = (has: boolean[] = []): number =>
    rarities.reduce((sum, each, index) => (has[index] ? sum + each : sum), 0);
  const likeliest = candidates
    .map(({ text, heading }, id) => ({ id, text, heading, weight: weightOf(matches[id]) }))
    .sort((first, second) => second.weight - first.weight)
    .slice(0, MAX_CANDIDATES);
  return rankByKeyword(words, rarities, likeliest).map(({ id }) => candidates[id] as Candidate);
}

/**
 * For each page, what is kept of it within `tokens` for all, in the page's order. Every page's best passage comes before
 * any page's second. A page that shares no word with the query, as one in another language, gives its start.
 */
export async function bestPassages(query: string, pages: Passage[][], tokens: number): Promise<string[][]> {
  const candidates = pages.flatMap((passages, page) =>
    passages
      .slice(0, MAX_PASSAGES_READ)
      .map(({ text, heading }, position) => ({ page, position, text: text.trim(), heading })),
  );
  const ranked = await rank(query, candidates);
  const byPage = [...Map.groupBy(ranked, ({ page }) => page).values()];
  const unmatched = candidates.filter(
    ({ page, position }) => position === 0 && !ranked.some((each) => each.page === page),
  );
  const wanted = [
    ...byPage.flatMap((own) => own.slice(0, 1)),
    ...ranked.filter((each) => byPage.some((own) => own.slice(1, MAX_PASSAGES_OF_A_PAGE).includes(each))),
    ...unmatched,
  ];
  let left = tokens;
  const kept = wanted.filter(({ text }) => {
    const cost = estimateTokens(text);
    const fits = cost <= left;
    if (fits) left -= cost;
    return fits;
  });
  return pages.map((_, index) =>
    kept
      .filter(({ page }) => page === index)
      .sort((first, second) => first.position - second.position)
      .map(({ text }) => text),
  );
}

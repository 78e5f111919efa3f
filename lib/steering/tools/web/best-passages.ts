import type { Passage } from "@/lib/base/domain/file";
import { estimateTokens } from "@/lib/base/text/estimate-tokens";
import { mapYielding } from "@/lib/base/process/yielding";
import { keywordQuery } from "@/lib/content/passage-search/keyword-query";
import { rankByKeyword, rarity } from "@/lib/content/passage-search/rank-by-keyword";
import { termsOf } from "@/lib/content/passage-search/terms";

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
  const keywords = keywordQuery(query);
  const matches = await mapYielding(candidates, ({ text, heading = "" }) =>
    [...new Set(termsOf(`${heading} ${text}`))].filter((term) => keywords.terms.has(term)),
  );
  const found = Map.groupBy(matches.flat(), (term) => term);
  const frequencies = { total: candidates.length, of: (term: string) => found.get(term)?.length ?? 0, isSkewed: true };
  const weightOf = (terms: string[] = []): number =>
    terms.reduce((sum, term) => sum + rarity(frequencies.of(term), frequencies.total), 0);
  const likeliest = candidates
    .map(({ text, heading }, id) => ({ id, text, heading, weight: weightOf(matches[id]) }))
    .sort((first, second) => second.weight - first.weight)
    .slice(0, MAX_CANDIDATES);
  return rankByKeyword(keywords, frequencies, likeliest).flatMap(
    ({ id, isRelevant }) => (isRelevant && candidates[id]) || [],
  );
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

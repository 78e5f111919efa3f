import { PASSAGES_PER_FILE, passageIndex } from "@/db/passage-index";
import { database } from "@/lib/platform/storage/database";
import { fileTerm, keywordText, tokensFor } from "./index-file";
import { keywordQuery } from "./keyword-query";
import { byValue, type Scored } from "./rank";
import { rankByKeyword, rarity } from "./rank-by-keyword";
import { passageCountOf, readBodies, type Searched } from "./searched-files";

const MAX_POSTINGS = 5000;
const CANDIDATES = 60;
/** Up to this size, a search names its files to the index, which then skips the rest of the owner's library. */
const SMALL = { files: 500, passages: 30_000 };

/** The ids of up to `limit` passages that have all of some terms. */
type Find = (terms: string[], limit: number) => Promise<number[]>;

function finderIn(files: Searched[]): Find {
  const { engine, query } = database();
  // Tokens are hashed per owner, and shared collections mix the files of several owners.
  const groups = [...Map.groupBy(files, ({ userId }) => userId).values()].map((group) => {
    const owner = group[0] as Searched;
    const isSmall = group.length <= SMALL.files && passageCountOf(group) <= SMALL.passages;
    const scope = {
      numbers: group.map(({ number }) => number),
      tokens: isSmall ? tokensFor(owner, group.map(fileTerm)) : [],
    };
    return { owner, scope };
  });
  return async (terms, limit) => {
    const lists = groups.map(({ owner, scope }) =>
      passageIndex(engine).find(query, tokensFor(owner, terms), scope, limit),
    );
    return (await Promise.all(lists)).flat().slice(0, limit);
  };
}

/** A list that reached the limit belongs to a common term. */
const isCommon = (ids: number[] = []): boolean => ids.length === MAX_POSTINGS;

/** The passages with the most of the question's rare terms. Common ones supply candidates only if no others do. */
function likeliest(postings: Map<string, number[]>, worthOf: (term: string) => number): number[] {
  const hasOnlyCommon = postings.values().every((ids) => isCommon(ids) || ids.length === 0);
  const proposed = new Map<number, number>();
  for (const [term, ids] of postings) {
    const worth = worthOf(term);
    const candidates = isCommon(ids) ? ids.slice(0, hasOnlyCommon ? CANDIDATES : 0) : ids;
    for (const id of candidates) proposed.set(id, (proposed.get(id) ?? 0) + worth);
  }
  const least = Float64Array.from(proposed.values()).sort().at(-CANDIDATES) ?? 0;
  const best: { id: number; value: number }[] = [];
  proposed.forEach((value, id) => {
    if (value >= least) best.push({ id, value });
  });
  return best
    .sort(byValue)
    .slice(0, CANDIDATES)
    .map(({ id }) => id);
}

export async function byKeyword(files: Searched[], question: string): Promise<Scored<number>[]> {
  const query = keywordQuery(question);
  const total = passageCountOf(files);
  const find = finderIn(files);
  const terms = [...query.terms.keys()];
  const postings = new Map(
    await Promise.all(terms.map(async (term) => [term, await find([term], MAX_POSTINGS)] as const)),
  );
  const frequencyOf = (term: string): number =>
    isCommon(postings.get(term)) ? Math.max(MAX_POSTINGS, total / 4) : (postings.get(term)?.length ?? 0);
  const candidates = likeliest(postings, (term) => (query.terms.get(term) ?? 0) * rarity(frequencyOf(term), total));
  const present = query.words.flatMap((word) => word.terms).filter((term) => frequencyOf(term) > 0);
  const withAll = postings.values().some(isCommon) && present.length > 1 ? await find(present, CANDIDATES / 2) : [];

  const names = new Map(files.map(({ number, name }) => [number, name]));
  const texts = [...(await readBodies([...candidates, ...withAll]))].map(([id, body]) => ({
    id,
    heading: body.heading,
    text: keywordText(body, id % PASSAGES_PER_FILE, names.get(Math.floor(id / PASSAGES_PER_FILE)) ?? ""),
    neighbours: [id - 1, id + 1],
  }));
  return rankByKeyword(query, { total, of: frequencyOf }, texts);
}

import { basename } from "node:path";
import type { ApiClient } from "../testing/harness/api-client.ts";
import { testModels } from "../testing/models/cache.ts";
import { addModel, createWithEngine } from "../testing/models/with-engine.ts";
import { plainBm25 } from "./plain-bm25.ts";
import { type Question, type QuestionSet, readQuestionSets } from "./questions.ts";
import { judge } from "./report.ts";

type By = "keyword" | "meaning" | "fused";

interface Passage {
  fileId: string;
  position: number;
  text: string;
  article: number;
  /** Where it ends in its article. */
  end: number;
}

/** In percent. `strays` are the questions about other articles that get passages all the same. */
interface Recall {
  at1: number;
  at5: number;
  strays: number;
}

const percent = (flags: boolean[]): number => (100 * flags.filter(Boolean).length) / flags.length;

async function passagesOf(api: ApiClient, fileId: string, article: number): Promise<Passage[]> {
  const passages: Passage[] = [];
  for (let cursor: string | null = "0"; cursor;) {
    const page = await api.ok("GET", `/files/${fileId}/passages?cursor=${cursor}`);
    for (const { text } of page.items)
      passages.push({
        fileId,
        position: passages.length,
        text,
        article,
        end: (passages.at(-1)?.end ?? 0) + text.length,
      });
    cursor = page.nextCursor;
  }
  return passages;
}

async function measure(api: ApiClient, { name, articles, questions }: QuestionSet, ways: By[]): Promise<void> {
  const fileIds: string[] = [];
  // The names say nothing, since the baseline does not get them.
  for (const [index, text] of articles.entries()) fileIds.push((await api.addFile(`_${index}_.txt`, text)).id);
  const passages = (await Promise.all(fileIds.map((id, index) => passagesOf(api, id, index)))).flat();
  async function collectionOf(ids: string[]): Promise<string> {
    const { id } = await api.ok("POST", "/collections", { name: `${name} ${ids.length}`, fileIds: ids });
    await api.indexed(id);
    return id;
  }
  const all = await collectionOf(fileIds);
  const half = await collectionOf(fileIds.filter((_, article) => article % 2 === 0));
  const answerTo = ({ article, start }: Question): Passage | undefined =>
    passages.find((passage) => passage.article === article && start < passage.end);
  const others = questions.filter(({ article }) => article % 2 === 1);

  function recallOf(found: Pick<Passage, "fileId" | "position">[][], strays: boolean[]): Recall {
    const places = questions.map((question, index) => {
      const answer = answerTo(question);
      return found[index].findIndex(
        ({ fileId, position }) => fileId === answer?.fileId && position === answer.position,
      );
    });
    return {
      at1: percent(places.map((place) => place === 0)),
      at5: percent(places.map((place) => place >= 0)),
      strays: percent(strays),
    };
  }
  async function search(id: string, asked: Question[], by: By): Promise<Passage[][]> {
    const found: Passage[][] = [];
    for (const { question: q } of asked) {
      const query = new URLSearchParams({ q, ...(by !== "fused" && { by }) });
      found.push((await api.ok("GET", `/collections/${id}/search?${query}`)).items);
    }
    return found;
  }

  const plain = plainBm25(passages.map(({ text }) => text));
  const plainOfHalf = plainBm25(passages.filter(({ article }) => article % 2 === 0).map(({ text }) => text));
  const results: Partial<Record<By | "plain BM25", Recall>> = {
    "plain BM25": recallOf(
      questions.map(({ question }) =>
        plain(question)
          .slice(0, 5)
          .map((index) => passages[index]),
      ),
      others.map(({ question }) => plainOfHalf(question).length > 0),
    ),
  };
  for (const by of ways) {
    const strays = (await search(half, others, by)).map(({ length }) => length > 0);
    results[by] = recallOf(await search(all, questions, by), strays);
  }
  console.log(
    `       ${name}: ${questions.length} questions, ${passages.length} passages; recall at 1, at 5, and strays, in percent`,
  );
  for (const [by, { at1, at5, strays }] of Object.entries(results))
    console.log(
      `         ${by.padEnd(11)} ${[at1, at5, strays].map((figure) => figure.toFixed(1).padStart(6)).join("")}`,
    );
  const missesOf = (by: keyof typeof results): number => 100 - (results[by]?.at5 ?? 0);
  judge(
    `${name}: misses at 5 by keyword, as a ratio to plain BM25`,
    missesOf("keyword") / missesOf("plain BM25"),
    1,
    "",
  );
  if (results.fused)
    judge(
      `${name}: misses at 5 when fused, as a ratio to the better ranking alone`,
      missesOf("fused") / Math.min(missesOf("keyword"), missesOf("meaning")),
      1,
      "",
    );
}

export async function benchRetrieval(): Promise<void> {
  const sets = readQuestionSets();
  const chosen = process.env.PARLOR_BENCH_EMBEDDER;
  const model = chosen === "off" ? undefined : (chosen ?? testModels().embedding);
  console.log(
    `Retrieval: ${model ? basename(model) : 'by keyword alone; "npm run models" fetches an embedding model'}`,
  );
  const parlor = await (await createWithEngine({ PARLOR_RATE_LIMIT: "off" })).start();
  const api = await parlor.client();
  const added = model && (await addModel(api, model, true));
  if (added?.status === "failed") throw new Error(added.error.message);
  for (const set of sets) await measure(api, set, model ? ["keyword", "meaning", "fused"] : ["keyword"]);
  await parlor.server.stop();
}

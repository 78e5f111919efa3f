import { basename } from "node:path";
import { buildSync } from "esbuild";
import { testModels } from "../testing/models/cache.ts";
import { addModel, createWithEngine } from "../testing/models/with-engine.ts";
import { type Question, readQuestionSets } from "./questions.ts";
import { judge, median, rounded } from "./report.ts";

const BUNDLE = "node_modules/.cache/bench-evidence.cjs";
const ROUNDS = 9;
const QUESTIONS = Number(process.env.PARLOR_BENCH_ANSWERS ?? 150);

/** Orders with a name, an amount and a date each, which the data spells otherwise. One in ten is made up. */
function ordersOf(count: number): { text: string; data: object[] } {
  const orders = Array.from({ length: count }, (_, index) => ({
    name: `Harbour Supplies ${index}`,
    total: 1000.5 + index,
    due: new Date(Date.UTC(2020, 0, 1 + (index % 3000))),
  }));
  const day = new Intl.DateTimeFormat("en", { dateStyle: "long", timeZone: "UTC" });
  const lines = orders.map(
    ({ name, total, due }) =>
      `${name.toUpperCase().replace(" ", "\n")} has sent two crates of rope, and asks for $${total.toLocaleString("en")}0 by ${day.format(due)}. They were stored in the north shed.`,
  );
  const data = orders.map(({ name, total, due }, index) => ({
    name: index % 10 ? name : `Quay ${index}`,
    total,
    due: due.toISOString().slice(0, 10),
  }));
  return { text: lines.join("\n\n"), data };
}

async function benchScaling(): Promise<void> {
  const contents = ["base/evidence/source", "models/structured-output/evidence", "models/structured-output/target"]
    .map((name) => `export * from "./lib/${name}";`)
    .join("");
  buildSync({ stdin: { contents, resolveDir: "." }, bundle: true, platform: "node", outfile: BUNDLE });
  const { Source, evidenceOf, targetOf } = (await import(`../${BUNDLE}`)).default;
  const target = targetOf({ type: "array" });
  const inputs = [1300, 13_000].map(ordersOf);
  const times: number[][] = [[], []];
  for (let round = 0; round <= ROUNDS; round++)
    for (const [index, { text, data }] of inputs.entries()) {
      const start = performance.now();
      const missed = evidenceOf(target, data, new Source(text)).filter(
        ({ found }: { found: boolean }) => !found,
      ).length;
      if (round > 0) times[index].push(performance.now() - start);
      if (missed !== data.length / 10) throw new Error(`${missed} values were not found among ${data.length} orders.`);
    }
  const detail = inputs.map(
    ({ text, data }, index) =>
      `${data.length * 3} values in ${text.length} characters: ${rounded(median(times[index]))} ms`,
  );
  judge(
    "evidence for ten times the text and the values, as a ratio",
    median(times[1]) / median(times[0]),
    15,
    detail.join("; "),
  );
}

/** As SQuAD's own scoring, without case, punctuation and articles. An answer that holds the right one, or most of it, counts. */
function isRight(given: string, { answer }: Question): boolean {
  const bare = (text: string): string =>
    ` ${text
      .toLowerCase()
      .replace(/\b(a|an|the)\b|[^\p{L}\p{N}]+/gu, " ")
      .replace(/\p{sc=Han}/gu, " $& ")
      .replace(/\s+/g, " ")
      .trim()} `;
  return (
    bare(given).includes(bare(answer)) ||
    (bare(answer).includes(bare(given)) && bare(given).length * 2 >= bare(answer).length)
  );
}

async function benchMarks(model: string): Promise<void> {
  const parlor = await (await createWithEngine({ PARLOR_RATE_LIMIT: "off" })).start();
  const api = await parlor.client();
  await addModel(api, model);
  for (const { name, questions } of readQuestionSets()) {
    const step = Math.max(1, Math.floor(questions.length / QUESTIONS));
    const answers: { isRight: boolean; isMarked: boolean }[] = [];
    const asked = questions.filter((_, index) => index % step === 0).slice(0, QUESTIONS);
    for (const question of asked) {
      const { status, body } = await api.call("POST", "/extract", {
        text: question.paragraph,
        instructions: `Answer this question in a few words: ${question.question}`,
        schema: {
          type: "object",
          properties: { answer: { type: "string", maxLength: 80 } },
          required: ["answer"],
          additionalProperties: false,
        },
        options: { temperature: 0, maxTokens: 150 },
        maxAttempts: 1,
      });
      if (status === 200)
        answers.push({ isRight: isRight(body.data.answer, question), isMarked: !body.evidence[0].found });
    }
    const marksAmong = (right: boolean): string => {
      const own = answers.filter((each) => each.isRight === right);
      return `${own.filter(({ isMarked }) => isMarked).length} of ${own.length}`;
    };
    console.log(
      `       ${basename(model)} on ${asked.length} questions of ${name}: evidence marks ${marksAmong(false)} wrong values, and ${marksAmong(true)} right ones`,
    );
  }
  await parlor.server.stop();
}

export async function benchEvidence(): Promise<void> {
  await benchScaling();
  const { chat, isTrained } = testModels();
  const model = process.env.PARLOR_BENCH_MODEL ?? (isTrained ? chat : undefined);
  if (model) await benchMarks(model);
  else console.log('       No model answered any question: "npm run models" fetches one.');
}

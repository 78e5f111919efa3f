import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export interface Question {
  question: string;
  paragraph: string;
  answer: string;
  /** The index of its article, and where the answer begins in that article's text. */
  article: number;
  start: number;
}

export interface QuestionSet {
  name: string;
  /** Each article's paragraphs as one text. */
  articles: string[];
  questions: Question[];
}

interface Paragraph {
  context: string;
  qas: { question: string; answers: { text: string; answer_start: number }[] }[];
}

/** Every file in SQuAD's format in PARLOR_BENCH_QUESTIONS, or else in the test data's folder "questions". */
export function readQuestionSets(): QuestionSet[] {
  const { PARLOR_BENCH_QUESTIONS: own, PARLOR_TEST_DATA: data } = process.env;
  const folder = own ?? (data && join(data, "questions"));
  if (!folder) throw new Error("Set PARLOR_TEST_DATA, or name a folder with XQuAD in PARLOR_BENCH_QUESTIONS.");
  const names = readdirSync(folder).filter((name) => name.endsWith(".json") && name !== "SOURCES.json");
  return names.sort().map((name) => {
    const set: QuestionSet = { name: name.replace(".json", ""), articles: [], questions: [] };
    const { data: articles } = JSON.parse(readFileSync(join(folder, name), "utf8")) as {
      data: { paragraphs: Paragraph[] }[];
    };
    for (const [article, { paragraphs }] of articles.entries()) {
      let text = "";
      for (const { context: paragraph, qas } of paragraphs) {
        for (const { question, answers } of qas)
          set.questions.push({
            question,
            paragraph,
            answer: answers[0].text,
            article,
            start: text.length + answers[0].answer_start,
          });
        text += `${paragraph}\n\n`;
      }
      set.articles.push(text);
    }
    return set;
  });
}

import type { EmbeddingKind } from "@/lib/models/model-request";

type Prefixes = Partial<Record<EmbeddingKind, string>>;

const INSTRUCTED = { question: "Instruct: Given a question, retrieve passages that answer it\nQuery: " };
const REPRESENT = { question: "Represent this sentence for searching relevant passages: " };

/** What each family was trained to find before a text, from its model card. No server or catalogue states it. */
const families: [RegExp, Prefixes][] = [
  [/e5.*instruct|e5-mistral|qwen3-embedding|gte-qwen/i, INSTRUCTED],
  [/\be5-(small|base|large)/i, { question: "query: ", passage: "passage: " }],
  [/nomic-embed-text/i, { question: "search_query: ", passage: "search_document: " }],
  [/embeddinggemma/i, { question: "task: search result | query: ", passage: "title: none | text: " }],
  [/arctic-embed.*(v2|2\b)/i, { question: "query: " }],
  [/bge-(small|base|large)-zh/i, { question: "为这个句子生成表示以用于检索相关文章：" }],
  [/arctic-embed|mxbai-embed-large|bge-(small|base|large)(?!-zh)/i, REPRESENT],
];

export const embeddingPrefixes = (modelName: string): Prefixes =>
  families.find(([family]) => family.test(modelName))?.[1] ?? {};

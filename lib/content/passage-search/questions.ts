import { wordsOf } from "./terms";

const OVERVIEW =
  /\b(summar\w+|sum (\w+ ){0,2}up|overview|outline|gist|tl;?dr|(main|key) (points|ideas))\b|总结|概括|概述|摘要|主要内容|讲了什么/i;
const POINTS_BACK =
  /^(and|but|so)\b|\b(that|this|it|those|these|them|there|sure|again|above)\b|这|那|它|上面|刚才|确定|呢[?？]?$/i;
const MAX_FOLLOW_UP_LENGTH = 120;
const PAGE = /\b(?:page|p\.) ?(\d{1,5})\b|第 ?(\d{1,5}) ?页/i;

/** Whether a question is about a document as a whole, which no passage matches. */
export const wantsOverview = (question: string): boolean => OVERVIEW.test(question.slice(0, 500));

export const namesNoTopic = (question: string): boolean =>
  wordsOf(question.replace(OVERVIEW, " ")).every(({ weight }) => weight < 1);

export function pageAskedFor(question: string): number | undefined {
  const [, english, chinese] = PAGE.exec(question.slice(0, 2000)) ?? [];
  return Number(english ?? chinese) || undefined;
}

/**
 * What to look for, in order, until something is found: the newest message, and while that one leans on the one before,
 * as "Are you sure?" does, that one too.
 */
export function questionsOf(newestFirst: string[]): string[] {
  const leans = (text: string): boolean =>
    (text.length < MAX_FOLLOW_UP_LENGTH && POINTS_BACK.test(text)) || wordsOf(text).length === 0;
  const own = newestFirst.findIndex((text) => !leans(text));
  return own === -1 ? newestFirst : newestFirst.slice(0, own + 1);
}

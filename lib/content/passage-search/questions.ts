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
 * The queries to try, in order, until one finds something: the newest message, then each earlier one for as long as the
 * message after it is a follow-up, such as "Are you sure?".
 */
export function questionsOf(newestFirst: string[]): string[] {
  const refersBack = (text: string): boolean => text.length < MAX_FOLLOW_UP_LENGTH && POINTS_BACK.test(text);
  const isFollowUp = (text: string): boolean => refersBack(text) || wordsOf(text).length === 0;
  const standalone = newestFirst.findIndex((text) => !isFollowUp(text));
  return standalone === -1 ? newestFirst : newestFirst.slice(0, standalone + 1);
}

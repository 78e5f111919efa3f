import { z } from "zod";
import { fold } from "@/lib/content/message-search/fold";
import { phrasePattern } from "@/lib/content/message-search/query";
import { newestQuestion } from "@/lib/models/prompts/sent-messages";
import { type Advisor, withNotes } from "../advisor";

export const savedInstructions = z
  .array(
    z.strictObject({
      keywords: z.array(z.string().trim().min(1).max(100)).min(1, "Give at least one keyword").max(20),
      text: z.string().trim().min(1, "An instruction cannot be empty").max(10_000),
    }),
  )
  .max(100);

const HEADING = "Standing instructions for a message like this one:";

const paramsSchema = z.strictObject({ rules: savedInstructions.default([]) });

export const instructions: Advisor<z.infer<typeof paramsSchema>> = {
  name: "instructions",
  description: "Adds a saved instruction when the message holds one of its keywords.",
  paramsSchema,
  before(draft, { params, preferences, report }) {
    const rules = [...params.rules, ...(preferences.savedInstructions ?? [])];
    if (rules.length === 0) return;
    const question = fold(newestQuestion(draft.messages));
    const texts = rules.flatMap(({ keywords, text }) => {
      const keyword = keywords.find(
        (keyword) =>
          question.includes(fold(keyword).split(" ")[0] ?? "") && question.search(phrasePattern(fold(keyword))) !== -1,
      );
      if (keyword) report({ keyword });
      return keyword ? [text] : [];
    });
    return texts.length > 0 ? withNotes(draft, [HEADING, ...new Set(texts)].join("\n")) : undefined;
  },
};

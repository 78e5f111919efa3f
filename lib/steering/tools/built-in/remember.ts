import { parseInput } from "@/lib/base/errors/invalid-input";
import type { Tool } from "@/lib/base/plugin";
import { addFact, factText, MAX_FACT_LENGTH } from "@/lib/content/memory/facts";
import { argumentsSchema } from "../tool";

export const remember: Tool<{ fact: string }> = {
  name: "remember",
  description: "Saves a fact about the user for later conversations. Use it when they ask you to remember something.",
  parameters: argumentsSchema(
    { fact: { type: "string", maxLength: MAX_FACT_LENGTH, description: "One sentence." } },
    "fact",
  ),
  approval: "ask",
  async run({ fact }, { user, temporary }) {
    if (temporary) throw new Error("A temporary chat stores nothing, so it cannot save a fact.");
    const startedAt = new Date().toISOString();
    const { text, createdAt } = await addFact(user, parseInput(factText, fact));
    return createdAt < startedAt ? { saved: text, alreadyKnown: true } : { saved: text };
  },
};

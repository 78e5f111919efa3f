import { textMessage } from "@/lib/base/message/message";
import { visibleText } from "@/lib/base/message/parts";
import type { Owner } from "@/lib/platform/actor";
import type { ChainEntry } from "./advisor";
import { Chain } from "./chain";
import { findAdvisor } from "./registry";

/**
 * Runs texts through the chain's guards, so that nothing hidden from a chat model reaches another service. Undefined if
 * a guard has held them back. Texts that `areNew` may also be refused, as a message may; the rest have passed that.
 */
export async function applyGuards(
  owner: Owner,
  model: string,
  texts: string[],
  chain: ChainEntry[],
  signal: AbortSignal,
  { areNew = false } = {},
): Promise<string[] | undefined> {
  const guards = chain.filter(({ name }) => findAdvisor(name)?.guard);
  if (guards.length === 0) return texts;
  const guarding = new Chain(guards, {
    user: { userId: owner.userId, workspaceId: owner.workspaceId, timeZone: "UTC", language: "en" },
    model,
    conversationId: undefined,
    metadata: {},
    shared: {},
    step: 1,
    temporary: false,
    signal,
    preferences: {},
    summary: undefined,
    room: () => Infinity,
  });
  if (areNew) await guarding.check(texts);
  const messages = texts.map((text) => textMessage("user", text));
  const { draft, answer } = await guarding.before({ system: [], messages, options: {}, tools: [] });
  if (answer !== undefined || draft.messages.length !== texts.length) return undefined;
  return draft.messages.map(({ parts }) => visibleText(parts));
}

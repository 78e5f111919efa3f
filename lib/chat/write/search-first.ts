import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { visibleText } from "@/lib/base/message/parts";
import { questionsOf } from "@/lib/content/passage-search/questions";
import { isSmall } from "@/lib/models/model-traits";
import { freeTokens } from "@/lib/models/prompts/fit-request";
import { beginsTurn } from "@/lib/models/prompts/sent-messages";
import { addition } from "@/lib/steering/advisors/advisor";
import { applyGuards } from "@/lib/steering/advisors/apply-guards";
import { findSearchService } from "@/lib/steering/tools/web-search-setup";
import { PAGES, research } from "@/lib/steering/tools/web/research";
import { shortQuery } from "@/lib/steering/tools/web/search-services";
import type { History } from "./history";
import { limitsOf } from "./limits";
import { openReplyOf, ownerOfReply } from "./open-reply";
import { draftOf } from "./prepare";
import type { Writing } from "./writing";

const QUESTIONS_LOOKED_BACK = 3;
const SHARE_OF_ROOM = 0.6;
/** A small model reads slowly on a processor, and loses its way in a long prompt. */
const SMALL_MODEL_TOKENS = 1200;
const FAILED =
  "[A search of the web for this message failed. Say so, and do not present anything as coming from the web.]";
const REMINDER =
  "Answer in your own words, and end with the number of the page in square brackets, like [1]. If no page has the answer, say so.";

/** The newest message and, if that refers back, what it refers to. It passes the guards as the model's prompt does. */
async function queryOf(writing: Writing): Promise<string> {
  const { run, resolved, history } = writing;
  const asked = history.messages.filter(beginsTurn).slice(-QUESTIONS_LOOKED_BACK).reverse();
  const questions = questionsOf(asked.map(({ parts }) => visibleText(parts)));
  const guarded = await applyGuards(
    ownerOfReply(writing),
    resolved.model.id,
    questions,
    resolved.config.chain,
    run.signal,
  );
  if (!guarded)
    throw new ParlorError("CONTENT_POLICY_VIOLATION", "A content filter kept the message from the search service.");
  return shortQuery(guarded.join(" "));
}

async function search(writing: Writing): Promise<string> {
  const { run, resolved, history } = writing;
  const { model } = resolved;
  const free = freeTokens(draftOf(resolved, history.messages), limitsOf(writing));
  const reply = openReplyOf(writing, Math.min(free * SHARE_OF_ROOM, isSmall(model) ? SMALL_MODEL_TOKENS : Infinity));
  const searcher = { owner: ownerOfReply(writing), conversationId: history.conversationId, signal: run.signal };
  try {
    const service = await findSearchService();
    if (!service)
      throw new ParlorError(
        "FEATURE_NOT_AVAILABLE",
        "No search service is set up. An admin can add one in Settings, Web search.",
      );
    const query = await queryOf(writing);
    if (!query) throw new ParlorError("INVALID_PARAMETER", "The message has no words to search for.");
    return (await research(service, query, { ...searcher, reply })).forModel;
  } catch (error) {
    if (run.signal.aborted || !isParlorError(error)) throw error;
    reply.warn({ code: "SEARCH_UNAVAILABLE", message: `The web was not searched. ${error.message}` });
    return FAILED;
  }
}

/** Searches for a model that cannot do so itself, and puts what was found into the newest message. */
export async function searchFirst(writing: Writing): Promise<History> {
  const { resolved, history, progress } = writing;
  const newest = history.messages.findLastIndex(beginsTurn);
  const message = history.messages[newest];
  if (!message) return history;
  // A reply that resumes after an approval has searched already.
  progress.shared["web:pages"] ??= await search(writing);
  const text = progress.shared["web:pages"] as string;
  const parts = [addition(text), ...message.parts];
  if (isSmall(resolved.model) && text.startsWith(PAGES)) parts.push(addition(REMINDER));
  return { ...history, messages: history.messages.with(newest, { ...message, parts }) };
}

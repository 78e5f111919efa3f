import type { Tool } from "@/lib/base/plugin";
import { search } from "@/lib/content/message-search/search";
import { findConversation } from "@/lib/conversations/conversations";
import { findProject } from "@/lib/conversations/folders";
import { argumentsSchema } from "../tool";

const MAX_HITS = 10;
// Fetch more than MAX_HITS, because hits in the current conversation are dropped.
const READ = 50;

export const searchHistory: Tool<{ query: string }> = {
  name: "search_history",
  description: "Searches the user's other conversations for messages that hold all of the given words.",
  parameters: argumentsSchema(
    { query: { type: "string", minLength: 1, maxLength: 500, description: "A few words." } },
    "query",
  ),
  approval: "always",
  async run({ query }, { user, conversationId }) {
    const conversation = conversationId ? await findConversation(user, conversationId) : undefined;
    const project = await findProject(user, conversation?.folderId);
    const { items } = await search(user, { q: query, limit: READ, folderId: project?.id });
    const hits = items.filter((hit) => hit.conversationId !== conversationId).slice(0, MAX_HITS);
    return {
      hits: hits.map(({ conversationId, title, role, createdAt, snippet }) => ({
        title,
        link: `/c/${conversationId}`,
        role,
        createdAt,
        snippet,
      })),
    };
  },
};

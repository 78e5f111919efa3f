/** A ChatGPT conversation of one branch, whose texts alternate between the user and the assistant. */
export function chatGptConversation(
  id: string,
  title: string,
  texts: string[],
  startSeconds = 1_700_000_000,
): Record<string, unknown> {
  const mapping: Record<string, object> = { root: { id: "root", parent: null, message: null } };
  for (const [index, text] of texts.entries()) {
    const role = index % 2 ? "assistant" : "user";
    const message = {
      author: { role },
      create_time: startSeconds + index,
      content: { content_type: "text", parts: [text] },
      ...(index % 2 && { metadata: { model_slug: "gpt-4o" } }),
    };
    mapping[`m${index}`] = { id: `m${index}`, parent: index > 0 ? `m${index - 1}` : "root", message };
  }
  return {
    id,
    title,
    create_time: startSeconds,
    update_time: startSeconds + texts.length,
    current_node: `m${texts.length - 1}`,
    mapping,
  };
}

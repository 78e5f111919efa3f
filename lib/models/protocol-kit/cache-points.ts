/**
 * The messages after which Claude is asked to cache: the system message, the last one, and the one before the user's
 * newest. The newest may carry passages that the next turn leaves out, so the next turn reads up to the point before it.
 */
export function cachePoints(messages: { role: string }[]): Set<number> {
  const newest = messages.findLastIndex(({ role }) => role === "user");
  const system = messages[0]?.role === "system" ? 0 : -1;
  return new Set([system, newest - 1, messages.length - 1].filter((index) => index >= 0));
}

/** A message of a request, in one shape for every protocol. */
export interface SentMessage {
  /** The protocol's own name for the role or, for an item without a role, its type. */
  role: string;
  /** The message's text. Any other content, such as a tool call, appears as JSON. */
  content: string;
}

type Fields = Record<string, unknown>;

/** Text as it is; whatever else a message holds, such as a tool's call, as its JSON. */
function textOf(value: unknown): string {
  if (typeof value === "string") return value;
  if (Array.isArray(value)) return value.map(textOf).filter(Boolean).join("\n");
  if (typeof value !== "object" || value === null) return "";
  const { text, parts, content, role, ...rest } = value as Fields;
  if (typeof text === "string") return text;
  if (role === undefined && parts === undefined) return JSON.stringify(value, null, 2);
  return [textOf(parts ?? content), Object.keys(rest).length > 0 ? JSON.stringify(rest, null, 2) : ""]
    .filter(Boolean)
    .join("\n");
}

/** Reads the messages out of a body as it was sent: OpenAI's two protocols, Anthropic's, Google's or Ollama's. */
export function wireMessages(body: Fields): SentMessage[] {
  const system = body.system ?? body.systemInstruction ?? body.instructions;
  const list = body.messages ?? body.contents ?? body.input;
  return [
    ...(system ? [{ role: "system", content: textOf(system) }] : []),
    ...(Array.isArray(list) ? (list as Fields[]) : []).map((message) => ({
      role: String(message.role ?? message.type),
      content: textOf(message),
    })),
  ];
}

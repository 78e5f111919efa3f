import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import { mapSchema } from "@/lib/models/json-schema/map-schema";
import type { ChatRequest, ChatResult } from "@/lib/models/local/engine-messages";

/** Rebases each `$ref` of a tool's schema onto `place`, its position within the combined schema. */
function movedTo(place: string, schema: JsonSchema): JsonSchema {
  return mapSchema(schema, (node) =>
    typeof node.$ref === "string" ? { ...node, $ref: node.$ref.replace(/^#/, place) } : node,
  );
}

/** node-llama-cpp cannot force a tool call, so constrain the reply to a call's JSON, which works with any model. */
export function asForcedCall({ messages, tools, options }: ChatRequest): ChatRequest {
  const calls = tools.map(({ name, parameters }, index) => ({
    type: "object",
    properties: { name: { const: name }, arguments: movedTo(`#/anyOf/${index}/properties/arguments`, parameters) },
    required: ["name", "arguments"],
  }));
  const listed = tools.map((tool) => JSON.stringify(tool)).join("\n");
  const instruction = `Call one of these tools. Answer with {"name": …, "arguments": …} alone.\n${listed}`;
  const system = messages.filter(({ role }) => role === "system").map(({ content }) => content);
  return {
    messages: [
      { role: "system", content: [...system, instruction].join("\n\n") },
      ...messages.filter(({ role }) => role !== "system"),
    ],
    tools: [],
    schema: { anyOf: calls },
    options: { ...options, stop: undefined },
  };
}

/** Returns no calls if the reply was cut off. */
export function readForcedCall(reply: string): ChatResult["toolCalls"] {
  try {
    return [JSON.parse(reply) as ChatResult["toolCalls"][number]];
  } catch {
    return [];
  }
}

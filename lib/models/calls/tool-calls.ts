import { createId } from "@/lib/base/create-id";
import type { Warning } from "@/lib/base/message/outcome";
import type { ToolCallPart } from "@/lib/base/message/part";
import { nestsTooDeep } from "@/lib/base/text/nesting";
import { isObject } from "@/lib/models/json-schema/json-schema";
import type { RawToolCall } from "@/lib/models/model-request";

/** Keeps the calls whose arguments are a complete JSON object. The others are only named in `malformed`. */
export function wholeToolCalls(
  raw: RawToolCall[],
  cutByLength: boolean,
): { calls: ToolCallPart[]; malformed: string[] } {
  const calls: ToolCallPart[] = [];
  const malformed: string[] = [];
  for (const call of raw) {
    // Empty arguments mean a tool that takes none, unless the token limit cut the reply at exactly this point.
    const cutBeforeArguments = cutByLength && call === raw.at(-1) && call.arguments === "";
    const values = cutBeforeArguments ? undefined : readArguments(call.arguments);
    if (!values || !call.name) {
      malformed.push(call.name);
      continue;
    }
    const id = call.id && !calls.some((earlier) => earlier.id === call.id) ? call.id : `call_${createId()}`;
    calls.push({
      type: "tool_call",
      id,
      name: call.name,
      arguments: values,
      ...(call.providerData && { providerData: call.providerData }),
    });
  }
  return { calls, malformed };
}

export const incompleteCall = (name: string): Warning => ({
  code: "TOOL_CALL_INCOMPLETE",
  message: `The model's call of the tool "${name}" was cut off or malformed, so it was left out.`,
});

function readArguments(given: unknown): Record<string, unknown> | undefined {
  let value = given;
  try {
    if (typeof given === "string") value = given.trim() === "" ? {} : JSON.parse(given);
  } catch {
    return undefined;
  }
  value ??= {};
  return isObject(value) && !nestsTooDeep(value) ? value : undefined;
}

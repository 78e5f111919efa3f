import { viewOf } from "@/lib/base/message/message-view";
import type { Example, Part } from "@/lib/base/message/part";
import type { ShownMessage } from "./message-actions";

/** In base64. A request may have 8 MB. */
const MAX_PICTURES_LENGTH = 6_000_000;

/** Converts a message to the API's request format, in which a reply with tool calls is several messages. */
function toMessages({ role, parts }: ShownMessage): object[] {
  return viewOf(parts).steps.flatMap(({ text: content, runs }): object | object[] => {
    const answered = runs.flatMap(({ id, name, arguments: values, outcome }) =>
      outcome ? { call: { id, name, arguments: values }, outcome } : [],
    );
    if (answered.length === 0) return { role, content };
    const toolResults = answered.map(({ outcome: { id, result = null, error, forModel } }) =>
      error === undefined ? { id, result: forModel ?? result } : { id, error: forModel ?? error },
    );
    return [
      { role, content, toolCalls: answered.map(({ call }) => call) },
      { role: "tool", toolResults },
    ];
  });
}

/** The newest pictures, as many as a request can hold. */
function picturesToSend(branch: ShownMessage[]): Set<Part> {
  const pictures = branch.flatMap(({ parts }) => parts.filter((part) => part.type === "attachment"));
  const chosen = new Set<Part>();
  let length = 0;
  for (const picture of pictures.reverse()) {
    length += picture.data?.length ?? 0;
    if (length <= MAX_PICTURES_LENGTH) chosen.add(picture);
  }
  return chosen;
}

/** A branch that ends with a question, as `/page/temporary` takes it. The examples go before the question. */
export function temporaryHistory(
  branch: ShownMessage[],
  examples: Example[],
): { messages: object[]; extras: Part[][] } {
  const pictures = picturesToSend(branch);
  const isExtra = (part: Part): boolean =>
    pictures.has(part) ||
    part.type === "document" ||
    part.type === "web_source" ||
    (part.type === "web_step" && part.action === "search" && part.state === "done");
  const messages: object[] = [];
  const extras: Part[][] = [];
  for (const message of branch) {
    const own = toMessages(message);
    messages.push(...own);
    extras.push(...own.map((_, index) => (index === own.length - 1 ? message.parts.filter(isExtra) : [])));
  }
  const exchanges = examples.flatMap(({ user, assistant }) => [
    { role: "user", content: user },
    { role: "assistant", content: assistant },
  ]);
  return { messages: messages.toSpliced(-1, 0, ...exchanges), extras };
}

import type { Exchange, Script } from "./scripted-provider.ts";

/** A step in which the model calls tools. The calls get the ids c1, c2 and so on, in every step anew. */
export function calls(...made: [name: string, values?: object | string][]): Script {
  return (exchange) => {
    for (const [index, [name, values = {}]] of made.entries())
      exchange.callTool(index, `c${index + 1}`, name, typeof values === "string" ? values : JSON.stringify(values));
    exchange.finish("tool_calls");
  };
}

export const says =
  (text: string): Script =>
  (exchange) =>
    exchange.say(text).finish();

/** What the model was told that its tools gave. */
export const resultsIn = ({ body }: Exchange): string[] =>
  body.messages.filter(({ role }) => role === "tool").map(({ content }) => content);

export const offeredIn = ({ body }: Exchange): string[] =>
  ((body.tools ?? []) as { function: { name: string } }[]).map((tool) => tool.function.name);

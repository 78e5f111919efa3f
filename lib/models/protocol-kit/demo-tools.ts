import type { Prompt, RawToolCall } from "@/lib/models/model-request";

const TERM = /(?:\d*\.?\d+(?:e[-+]?\d+)?|\b(?:sqrt|abs|round|ln|sin|cos|pi)\b|[-+*/^×÷%!()]|\s)+/gi;
const OPERATION = /[\d)!]\s*[-+*/^×÷%]+\s*[-\d.(a-z]|[a-z]\(/i;
const DATE = /\d{4}-\d\d-\d\d|\d\d?\/\d\d?\/\d{4}/;
const OPERATORS: Record<string, string> = {
  times: "*",
  x: "*",
  plus: "+",
  minus: "-",
  "divided by": "/",
  "% of": "/ 100 *",
};
const CLOCK = /^\W*time\W*$|\b(what( is|'s)?( the)?|current|today's) (time|date|day)\b|\bclock\b/i;
const REMINDER = /\bremind(?:er| me)\b(?: to (.+?)|.*?) in (\d{1,6}|an?|one|two|five|ten) (min|hour)\w*(?: to (.+))?/i;
const NUMBERS: Record<string, number> = { ten: 10, five: 5, two: 2, one: 1, a: 1, an: 1 };
const MAX_READ_LENGTH = 200;

/** The question's only arithmetic expression. Undefined if there are several, since a fragment would mislead. */
function expressionIn(question: string): string | undefined {
  const text = question
    .replace(/(?<=\d),(?=\d{3}\b)/g, "")
    .replace(
      /(?<=\d) ?(times|x|plus|minus|divided by|% of) ?(?=\d)/gi,
      (_, word: string) => ` ${OPERATORS[word.toLowerCase()]} `,
    );
  const [only, ...others] = (text.match(TERM) ?? []).filter((stretch) => /\d/.test(stretch));
  return only && others.length === 0 && OPERATION.test(only) && !DATE.test(only) ? only.trim() : undefined;
}

/** The calls that a question asks for, of the tools that are on offer. */
export function demoCalls(whole: string, offered: string[]): RawToolCall[] {
  const question = whole.slice(0, MAX_READ_LENGTH);
  const [, before, count = "", unit = "", after] = REMINDER.exec(question) ?? [];
  const inMinutes = (NUMBERS[count.toLowerCase()] ?? Number(count)) * (/hour/i.test(unit) ? 60 : 1);
  const expression = expressionIn(question);
  const wanted: [string, object | false | undefined | ""][] = [
    ["date_time", CLOCK.test(question) && {}],
    ["calculator", expression && { expression }],
    ["set_reminder", count && { text: before ?? after ?? "Your reminder", inMinutes }],
  ];
  return wanted.flatMap(([name, values]) =>
    values && offered.includes(name) ? { id: undefined, name, arguments: values } : [],
  );
}

const sentences: Record<string, (result: string & Record<string, string>) => string> = {
  date_time: ({ weekday, dateTime = "", timeZone }) =>
    `The clock says ${dateTime.slice(11, 16)} on ${weekday}, ${dateTime.slice(0, 10)} (${timeZone}).`,
  calculator: (result) => `The calculator says **${result}**.`,
  set_reminder: ({ dueAt = "" }) => `The reminder is set for ${dueAt.slice(11, 16)}.`,
};

/** Describes the tool results at the end of the prompt in sentences. Undefined if it ends with something else. */
export function demoReport(prompt: Prompt): string | undefined {
  const last = prompt.at(-1);
  if (last?.role !== "tool") return undefined;
  const lines = last.content.flatMap((part) => {
    if (part.type !== "tool-result") return [];
    const { toolName, output } = part;
    const sentence = (output.type === "json" || output.type === "text") && sentences[toolName]?.(output.value as never);
    return sentence || `\`${toolName}\` gave no result that I can read: see its card.`;
  });
  return lines.join("\n\n");
}

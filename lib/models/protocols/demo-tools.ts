import type { Prompt, RawToolCall } from "../model";

const ARITHMETIC = /[(\d][\d.,()\s]*(?:\s*[-+*/^×÷][-\d.,()\s]*[\d)])+/;
const CLOCK = /\b(time|date|clock|what day)\b/i;
const REMINDER = /\bremind(?:er| me)\b.*?\bin (\d{1,6}|ten|five|one|a) min(?:ute)?s?\b(?: to (.+))?/i;
const NUMBERS: Record<string, number> = { ten: 10, five: 5, one: 1, a: 1 };
const MAX_READ_LENGTH = 200;

/** The calls that a question asks for, of the tools that are on offer. */
export function demoCalls(whole: string, offered: string[]): RawToolCall[] {
  const question = whole.slice(0, MAX_READ_LENGTH);
  const [, count, text = "Your reminder"] = REMINDER.exec(question) ?? [];
  const expression = ARITHMETIC.exec(question)?.[0].trim();
  const wanted: [string, object | false | undefined | ""][] = [
    ["date_time", CLOCK.test(question) && {}],
    ["calculator", expression && { expression }],
    ["set_reminder", count && { text, inMinutes: NUMBERS[count.toLowerCase()] ?? Number(count) }],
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

/** Reads out the results that the prompt ends with. */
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

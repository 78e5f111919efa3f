import { useLocale, useTranslations } from "next-intl";
import type { ToolRun } from "@/lib/base/message/tool-parts";
import { firstName, useToolName } from "./tool-names";

/** A call in the user's words. */
export interface CallWords {
  /** What the model wants to do, such as "Search the web for “owls”". */
  wish: string;
  /** The same, once it is done. */
  done: string;
  /** The arguments that the sentences do not mention. */
  rest: Record<string, unknown>;
}

type Call = Pick<ToolRun, "name" | "arguments">;

/** The sentences of the built-in tools, each with the arguments that it mentions. The first that a call fills is taken. */
const sentences = [
  ["calculator", "calculate", ["expression"]],
  ["date_time", "timeIn", ["timeZone"]],
  ["date_time", "time", []],
  ["set_reminder", "remindIn", ["text", "inMinutes"]],
  ["set_reminder", "remindAt", ["text", "at"]],
  ["search_history", "searchChats", ["query"]],
  ["remember", "remember", ["fact"]],
  ["weather", "weather", ["place"]],
  ["price", "priceIn", ["of", "in"]],
  ["price", "price", ["of"]],
  ["read_page", "readPage", ["url"]],
  ["web_search", "searchWeb", ["query"]],
  ["make_image", "editPicture", ["prompt", "edit"]],
  ["make_image", "makePicture", ["prompt"]],
  ["query_tables", "query", []],
  ["run_javascript", "runCode", []],
  ["write_document", "writeDocument", ["name"]],
  ["edit_document", "editDocument", ["name"]],
  ["read_document", "readDocument", ["name"]],
] as const;

const LOCAL_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d)?$/;

/** Characters that hide or reorder text are spelled out, so that what is approved is what was seen. */
export const revealed = (text: string): string =>
  text.replace(/[\p{Cf}\p{Zl}\p{Zp}\u007f-\u009f]/gu, (hidden) =>
    hidden
      .split("")
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
      .join(""),
  );

export function useCallWords({ name, arguments: values }: Call): CallWords {
  const translate = useTranslations("call");
  const locale = useLocale();
  const tool = useToolName()(name);

  function valueOf(argument: string): string | number | undefined {
    const value = values[argument];
    if (argument === "inMinutes") return typeof value === "number" ? value : undefined;
    if (argument === "edit") return value === true ? "yes" : undefined;
    if (typeof value !== "string" || value === "") return undefined;
    const isTime = argument === "at" && LOCAL_TIME.test(value) && !Number.isNaN(Date.parse(value));
    return isTime ? new Date(value).toLocaleString(locale, { dateStyle: "medium", timeStyle: "short" }) : value;
  }

  const sentence = sentences.find(
    ([own, , needed]) => own === firstName(name) && needed.every((each) => valueOf(each) !== undefined),
  );
  const key = sentence?.[1] ?? "use";
  const mentioned: readonly string[] = sentence?.[2] ?? [];
  const filled = { tool, ...Object.fromEntries(mentioned.map((argument) => [argument, valueOf(argument)])) };
  return {
    wish: translate(`wish.${key as "use"}`, filled),
    done: translate(`done.${key as "use"}`, filled),
    rest: Object.fromEntries(Object.entries(values).filter(([argument]) => !mentioned.includes(argument))),
  };
}

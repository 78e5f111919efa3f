import { useTranslations } from "next-intl";
import { callApi } from "@/components/kit/api/call-api";
import type { Answer, QueryOf } from "@/components/kit/api/routes";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useShell } from "./shell-context";

type Use = Answer<"GET /v1/uses">["items"][number];

export type UsedThing = QueryOf<"GET /v1/uses">;

interface Change {
  /** What to ask. */
  question: string;
  /** The uses that the change breaks. If given, the user is asked only when there are some. Absent: all, as in deleting. */
  breaks?(use: Use): boolean;
}

const MAX_LISTED = 10;

/** Returns a function that names what a change would break, and resolves with whether the user wants it anyway. */
export function useBreakageCheck(): (thing: UsedThing, change: Change) => Promise<boolean> {
  const translate = useTranslations("uses");
  const failureText = useFailureText();
  const { showToast } = useShell();

  function lineOf({ kind, name }: Use): string {
    if (kind === "defaults") return translate("defaults");
    return name === null ? translate(`others.${kind}`) : translate(`own.${kind}`, { name });
  }

  return async (thing, { question, breaks }) => {
    const { value, failure } = await callApi("GET /v1/uses", { query: thing });
    if (failure) {
      showToast({ text: failureText(failure) });
      return false;
    }
    const lines = [...new Set(value.items.filter(breaks ?? Boolean).map(lineOf))];
    if (lines.length === 0) return breaks !== undefined || confirm(question);
    const more = lines.length > MAX_LISTED ? [translate("more", { count: lines.length - MAX_LISTED })] : [];
    const list = [...lines.slice(0, MAX_LISTED), ...more].map((line) => `• ${line}`);
    return confirm([question, "", translate("warning"), ...list].join("\n"));
  };
}

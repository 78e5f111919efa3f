import { unstable_isUnrecognizedActionError } from "next/navigation";
import { useLocale, useTranslations } from "next-intl";
import { useCallback } from "react";
import type { Result } from "@/app/actions/action";
import type { Failure } from "@/lib/base/message/outcome";

export const UNREACHABLE: Failure = { code: "UNREACHABLE", message: "" };
const OUTDATED: Failure = { code: "OUTDATED", message: "" };

/** An action's result, also when the server could not be reached. */
export function settle<Value>(action: Promise<Result<Value>>): Promise<Result<Value>> {
  return action.catch((error: unknown) => ({
    failure: unstable_isUnrecognizedActionError(error) ? OUTDATED : UNREACHABLE,
  }));
}

async function failureOf(response: Response): Promise<Failure> {
  const body = (await response.json().catch(() => undefined)) as Failure | undefined;
  return body?.code ? body : UNREACHABLE;
}

export async function callApi<Value>(
  path: string,
  method = "GET",
  body?: object,
  signal?: AbortSignal,
): Promise<Result<Value>> {
  try {
    const response = await fetch(`/api${path}`, {
      method,
      signal,
      body: body instanceof Blob ? body : body && JSON.stringify(body),
    });
    return response.ok
      ? { value: (response.status === 204 ? undefined : await response.json()) as Value }
      : { failure: await failureOf(response) };
  } catch {
    return { failure: UNREACHABLE };
  }
}

const ownWords = { UNREACHABLE: "unreachable", OUTDATED: "outdated", INVALID_API_KEY: "signedOut" } as const;

/** What to tell a person about a failure. The server speaks English, so another language puts its own advice first. */
export function useFailureText(): (failure: Failure) => string {
  const translate = useTranslations();
  const locale = useLocale();
  return useCallback(
    ({ code, message, details }) => {
      const own = ownWords[code as keyof typeof ownWords];
      if (own) return translate(`app.${own}`);
      // The server's words for this are meant for programs.
      if (details?.cause === "no-model") return translate("app.noModel");
      const advice = [details?.cause, code]
        .map((name) => `advice.${String(name)}` as "app.name")
        .find((key) => locale !== "en" && translate.has(key));
      return advice ? `${translate(advice)} (${message})` : message;
    },
    [translate, locale],
  );
}

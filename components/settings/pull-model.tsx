import { createParser } from "eventsource-parser";
import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, type SubmitEvent, useState } from "react";
import { failureOf, UNREACHABLE, useFailureText } from "@/components/browser/requests";
import { Notice } from "@/components/controls/notice";
import type { Failure } from "@/db/schema/reply-types";
import type { ProviderSummary } from "@/lib/providers/catalog";
import { suggestedOllamaModels } from "@/lib/providers/presets";
import type { PullProgress } from "@/lib/providers/pull-model";

/** Resolves with the failure, if there is one. */
async function requestPull(
  providerId: string,
  model: string,
  signal: AbortSignal,
  onProgress: (progress: PullProgress) => void,
): Promise<Failure | undefined> {
  const response = await fetch(`/api/v1/providers/${providerId}/pull`, {
    method: "POST",
    body: JSON.stringify({ model }),
    signal,
  });
  if (!response.ok || !response.body) return failureOf(response);
  let failure: Failure | undefined = UNREACHABLE;
  const parser = createParser({
    onEvent({ event, data }) {
      if (event === "progress") onProgress(JSON.parse(data) as PullProgress);
      else if (event !== "ping") failure = event === "done" ? undefined : (JSON.parse(data) as Failure);
    },
  });
  await response.body
    .pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => parser.feed(text) }));
  return failure;
}

export function PullModel({ provider, onPulled }: { provider: ProviderSummary; onPulled(): void }): ReactNode {
  const [translate, translateApp, failureText] = [
    useTranslations("providers"),
    useTranslations("app"),
    useFailureText(),
  ];
  const [running, setRunning] = useState<{ model: string; controller: AbortController; progress?: PullProgress }>();
  const [ended, setEnded] = useState<{ model: string; failure?: Failure }>();

  async function pull(model: string): Promise<void> {
    const controller = new AbortController();
    setEnded(undefined);
    setRunning({ model, controller });
    const failure = await requestPull(provider.id, model, controller.signal, (progress) =>
      setRunning({ model, controller, progress }),
    ).catch(() => UNREACHABLE);
    setRunning(undefined);
    if (!controller.signal.aborted) setEnded({ model, failure });
    onPulled();
  }

  function onSubmit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    void pull(String(new FormData(event.currentTarget).get("model")).trim());
  }

  if (running) {
    const { status, completed = 0, total = 0 } = running.progress ?? {};
    const label = translate("pulling", { model: running.model });
    return (
      <div className="pull">
        <div>
          <p className="hint">
            {label} ·{" "}
            {completed < total
              ? translate("megabytes", { completed: Math.round(completed / 1e6), total: Math.round(total / 1e6) })
              : status}
          </p>
          <progress aria-label={label} max={total || undefined} value={total ? completed : undefined} />
        </div>
        <button className="button" onClick={() => running.controller.abort()}>
          {translateApp("cancel")}
        </button>
      </div>
    );
  }
  const suggestions = suggestedOllamaModels.filter((model) => !provider.models.includes(model));
  return (
    <>
      <form className="pull" onSubmit={onSubmit}>
        <input
          className="input"
          name="model"
          required
          autoComplete="off"
          spellCheck={false}
          aria-label={translate("pullLabel")}
          placeholder={translate("pullPlaceholder")}
        />
        <button className="button">{translate("pull")}</button>
      </form>
      {suggestions.length > 0 && (
        <div className="suggestions">
          {suggestions.map((model) => (
            <button
              key={model}
              className="button"
              aria-label={translate("pullNamed", { model })}
              onClick={() => pull(model)}
            >
              <Download />
              {model}
            </button>
          ))}
        </div>
      )}
      {ended && (
        <Notice kind={ended.failure ? "error" : "success"}>
          {ended.failure ? failureText(ended.failure) : translate("pulled", { model: ended.model })}
        </Notice>
      )}
    </>
  );
}

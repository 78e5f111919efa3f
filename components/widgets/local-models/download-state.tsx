import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Notice } from "@/components/kit/controls/notice";
import { byteSize } from "@/lib/base/text/byte-size";
import type { LocalModelStatus } from "@/lib/models/providers/local-models";
import type { LocalModels } from "./use-local-models";
import "./local-models.css";

/** A model's download progress with a Cancel button, or the reason why the download failed. */
export function DownloadState({ model, local }: { model: LocalModelStatus; local: LocalModels }): ReactNode {
  const translate = useTranslations("localModels");
  const translateApp = useTranslations("app");
  const failureText = useFailureText();
  const { name, source, bytes, progress, error } = model;
  if (!progress) return null;
  if (error)
    return (
      <div className="download-state">
        <Notice kind="error">{failureText(error)}</Notice>
        <div className="row">
          <button className="button" onClick={() => local.add(source, model.useForSearch)}>
            {translateApp("tryAgain")}
          </button>
          <button className="button" onClick={() => local.remove(name)}>
            {translateApp("remove")}
          </button>
        </div>
      </div>
    );

  const { stage, completedBytes, secondsLeft } = progress;
  const isDownloading = stage === "downloading";
  const words = [translate(`stages.${stage}`, { completed: byteSize(completedBytes), total: byteSize(bytes) })];
  if (secondsLeft !== null && secondsLeft < 90) words.push(translate("secondsLeft", { count: secondsLeft }));
  else if (secondsLeft !== null) words.push(translate("minutesLeft", { count: Math.round(secondsLeft / 60) }));
  return (
    <div className="download-state">
      <progress
        aria-label={translate("adding", { name: local.titleOf(model) })}
        max={bytes}
        value={isDownloading ? completedBytes : undefined}
      />
      <div className="row spread">
        <p className="hint">{words.join(" · ")}</p>
        <button className="button" onClick={() => local.remove(name)}>
          {translateApp("cancel")}
        </button>
      </div>
    </div>
  );
}

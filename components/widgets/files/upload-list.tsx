import { X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Notice } from "@/components/kit/controls/notice";
import { useShell } from "@/components/kit/state/shell-context";
import { type Upload, UploadQueue } from "./upload-queue";
import "./files.css";

const MAX_SHOWN = 10;

/**
 * An upload queue that is aborted when the component unmounts. `onStored` is called for each uploaded file, and may
 * return a failure to show for it. `pending` counts the uploads that are waiting or running.
 */
export function useUploads(onStored: Parameters<UploadQueue["deliverTo"]>[0]): {
  queue: UploadQueue;
  uploads: Upload[];
  pending: number;
} {
  const [uploads, setUploads] = useState<Upload[]>([]);
  const [queue] = useState(() => new UploadQueue(setUploads));
  useEffect(() => queue.deliverTo(onStored));
  const translate = useTranslations("attach");
  const { showToast } = useShell();
  useEffect(
    () => () => {
      const lost = queue.uploads.filter(({ failure }) => !failure).map(({ file }) => file.name);
      if (lost.length > 0) showToast({ text: translate("abandoned", { names: lost.slice(0, MAX_SHOWN).join(", ") }) });
      queue.clear();
    },
    [queue, showToast, translate],
  );
  return { queue, uploads, pending: uploads.filter(({ failure }) => !failure).length };
}

export function UploadList({ queue, uploads }: { queue: UploadQueue; uploads: Upload[] }): ReactNode {
  const translate = useTranslations("attach");
  const failureText = useFailureText();
  const pending = uploads.filter(({ failure }) => !failure);
  return (
    <>
      {uploads.map(
        ({ file, failure }, index) =>
          failure && (
            <Notice key={index} kind="error">
              {failure.message.includes(file.name.normalize()) ? "" : `${file.name}: `}
              {failureText(failure)}{" "}
              <button type="button" onClick={() => queue.remove(file)}>
                {translate("dismiss")}
              </button>
            </Notice>
          ),
      )}
      {pending.length > 0 && (
        <ul className="file-chips">
          {pending.slice(0, MAX_SHOWN).map(({ file, share }, index) => (
            <li key={index} className="file-chip">
              <div>
                <span className="truncated">{file.name}</span>
                <progress
                  aria-label={translate(share < 1 ? "uploading" : "reading", { name: file.name })}
                  value={share < 1 ? share : undefined}
                />
              </div>
              <IconButton
                icon={X}
                label={translate("cancel", { name: file.name })}
                onClick={() => queue.remove(file)}
              />
            </li>
          ))}
          {pending.length > MAX_SHOWN && (
            <li className="hint">{translate("waiting", { count: pending.length - MAX_SHOWN })}</li>
          )}
        </ul>
      )}
    </>
  );
}

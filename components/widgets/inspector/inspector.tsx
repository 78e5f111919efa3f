import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { SelectField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { Notice } from "@/components/kit/controls/notice";
import type { Closable } from "@/components/kit/state/shell-context";
import type { Finding } from "@/lib/base/message/outcome";
import { RequestView, type ShownRequest } from "./request-view";
import "./inspector.css";

/** The record of a run: its requests to the model, and what its advisors found. */
export interface Inspected {
  requests: ShownRequest[];
  findings?: Finding[];
}

/**
 * Shows what was sent to the model. `run` is a stored run's id, the record itself for a temporary chat, or null for a
 * copied message, which has no record. `request` is the index of the request to show first; by default the last.
 */
export default function Inspector({
  run,
  request,
  onClose,
}: { run: string | Inspected | null; request?: number } & Closable): ReactNode {
  const translate = useTranslations("inspector");
  const runId = typeof run === "string" ? run : "";
  const stored = useApi("GET /v1/runs/{id}", { params: { id: runId }, enabled: runId !== "" });
  return (
    <Dialog title={translate("title")} wide onClose={onClose}>
      {typeof run === "string" && (
        <Loaded resource={stored}>{(value) => <Requests {...value} first={request} />}</Loaded>
      )}
      {typeof run === "object" && (run ? <Requests {...run} /> : <Notice kind="info">{translate("noRecord")}</Notice>)}
    </Dialog>
  );
}

function Requests({ requests, findings = [], first }: Inspected & { first?: number }): ReactNode {
  const translate = useTranslations("inspector");
  const [index, setIndex] = useState(first ?? requests.length - 1);
  const request = requests[index];
  const answering = findings.find(({ answered }) => answered)?.advisor;
  if (!request)
    return (
      <Notice kind="info">{answering ? translate("answered", { name: answering }) : translate("nothingSent")}</Notice>
    );
  return (
    <>
      {requests.length > 1 && (
        <SelectField
          label={translate("request")}
          choices={requests.map(({ step, error }, at) => [
            String(at),
            translate(error ? "failedRequest" : "oneOf", { number: at + 1, count: requests.length, step }),
          ])}
          value={String(index)}
          onChange={(chosen) => setIndex(Number(chosen))}
        />
      )}
      <RequestView key={index} request={request} findings={findings} />
    </>
  );
}

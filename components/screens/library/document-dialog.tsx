import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { TextField } from "@/components/kit/controls/inputs";
import type { Closable } from "@/components/kit/state/shell-context";
import type { DocumentMetadata } from "@/lib/content/library/documents";
import { type Described, type KindName, kinds } from "./kinds";

/** Edits a document, or creates one if `document` has no id. */
export function DocumentDialog({
  kind,
  document,
  onClose,
}: { kind: KindName; document: Partial<Described & DocumentMetadata> } & Closable): ReactNode {
  const translate = useTranslations();
  const { Fields, blank } = kinds[kind];
  const {
    id,
    version,
    createdAt: _createdAt,
    updatedAt: _updatedAt,
    shared: _shared,
    mine: _mine,
    ...given
  } = document;
  const [first] = useState({ name: "", description: "", ...blank, ...given });
  const [body, setBody] = useState(first);
  const [basedOn, setBasedOn] = useState(version);
  const change = (fields: Partial<Described>): void => setBody((before) => ({ ...before, ...fields }));

  async function save(): Promise<Result<unknown>> {
    if (!id) return callApi(`POST /v1/${kind}`, { body });
    const edited = { ...body, version: basedOn ?? 1 };
    const result = await callApi(`PUT /v1/${kind}/{id}`, { params: { id }, body: edited });
    if (result.failure?.details?.cause !== "stale") return result;
    // Somebody saved a newer version. Warn once, and let a second Save overwrite it.
    setBasedOn(result.failure.details.version as number);
    return { failure: { code: "", message: translate("library.stale") } };
  }

  return (
    <Dialog title={id ? first.name : translate(`${kind}.add`)} wide unsaved={body !== first} onClose={onClose}>
      <Form onSubmit={save} onDone={onClose}>
        <div className="columns roomy">
          <TextField
            label={translate("library.name")}
            required
            maxLength={100}
            value={body.name}
            onChange={(name) => change({ name })}
          />
          <TextField
            label={translate("library.description")}
            maxLength={500}
            value={body.description}
            onChange={(description) => change({ description })}
          />
        </div>
        <Fields body={body} change={change} />
      </Form>
    </Dialog>
  );
}

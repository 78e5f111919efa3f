import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { TextField } from "@/components/kit/controls/inputs";
import type { Closable } from "@/components/kit/state/shell-context";
import { useBreakageCheck } from "@/components/kit/state/use-breakage-check";
import type { DocumentMetadata } from "@/lib/content/library/documents";
import { type Described, type KindName, kinds, singularOf } from "./kinds";

export type EditedDocument = Partial<Described & DocumentMetadata>;

interface Props {
  kind: KindName;
  /** Without an id, saving creates a document. */
  document: EditedDocument;
}

export const copyOf = (document: EditedDocument): EditedDocument => ({
  ...document,
  id: undefined,
  name: `${document.name} (2)`,
  toolName: undefined,
});

const differs = (first = "", second = ""): boolean => first.trim().toLowerCase() !== second.trim().toLowerCase();

export function DocumentForm({ kind, document, onDone }: Props & { onDone(): void }): ReactNode {
  const translate = useTranslations();
  const mayBreak = useBreakageCheck();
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
  const refusal = (message: string): Result<unknown> => ({ failure: { code: "", message } });

  async function mayRename(id: string): Promise<boolean> {
    const changed = { id: false, name: differs(first.name, body.name), toolName: first.toolName !== body.toolName };
    if (!changed.name && !changed.toolName) return true;
    const question = translate("uses.confirmRename", { name: first.name });
    return mayBreak({ kind: singularOf(kind), id }, { question, breaks: ({ by }) => changed[by] });
  }

  async function save(): Promise<Result<unknown>> {
    if (!id) return callApi(`POST /v1/${kind}`, { body });
    if (!(await mayRename(id))) return refusal(translate("account.notSaved"));
    const edited = { ...body, version: basedOn ?? 1 };
    const result = await callApi(`PUT /v1/${kind}/{id}`, { params: { id }, body: edited });
    if (result.failure?.details?.cause !== "stale") return result;
    // Somebody saved a newer version. Warn once, and let a second Save overwrite it.
    setBasedOn(result.failure.details.version as number);
    return refusal(translate("library.stale"));
  }

  return (
    <Form onSubmit={save} onDone={onDone} changed={body !== first}>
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
  );
}

export function DocumentDialog({ kind, document, onClose }: Props & Closable): ReactNode {
  const translate = useTranslations();
  return (
    <Dialog title={(document.id && document.name) ?? translate(`${kind}.add`)} wide onClose={onClose}>
      <DocumentForm kind={kind} document={document} onDone={onClose} />
    </Dialog>
  );
}

import { Download } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, type Ref, useImperativeHandle, useState } from "react";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { ProgramRunner } from "@/components/kit/blocks/program-runner";
import { saveFile } from "@/components/kit/browser/save-file";
import { wordedPart } from "@/components/kit/browser/worded-part";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Notice } from "@/components/kit/controls/notice";
import { Segments } from "@/components/kit/controls/segments";
import type { ChatDocument, DocumentVersion } from "@/lib/base/chat-documents/chat-documents";
import { extensionOf, previewKindOf, programLanguageOf } from "@/lib/base/chat-documents/languages";
import { ChangeForm } from "./change-form";
import { DocumentPreview } from "./document-preview";
import { type SaveEdit, useHandEdit } from "./use-hand-edit";
import { VersionBar } from "./version-bar";

function EditorMissing(): ReactNode {
  return <Notice kind="error">{useTranslations("app")("unreachable")}</Notice>;
}

const Editor = wordedPart(async () => (await import("./editor")).Editor, EditorMissing);

type Tab = "preview" | "source" | "changes";

export interface DocumentHandle {
  /** Saves what has been typed. Resolves with whether that worked. */
  save(): Promise<boolean>;
}

interface Props {
  ref: Ref<DocumentHandle>;
  document: ChatDocument;
  /** Changes when a document does that a page may refer to. */
  revision: number;
  /** The version to show. Undefined follows the latest. */
  pinned: number | undefined;
  /** Where an unsaved edit is kept. Without it, none is stored. */
  draftKey: string | undefined;
  onPin(index: number | undefined): void;
  onSave: SaveEdit;
}

function download({ name, language }: ChatDocument, content: string): void {
  const fileName = /\.\w+$/.test(name) ? name : `${name}.${extensionOf(language)}`;
  saveFile(fileName.split("/").at(-1) ?? fileName, new Blob([content], { type: "application/octet-stream" }));
}

export function DocumentView({ ref, document, revision, pinned, draftKey, onPin, onSave }: Props): ReactNode {
  const translate = useTranslations("documents");
  const failureText = useFailureText();
  const { name, language, versions } = document;
  const last = versions.length - 1;
  const index = Math.min(pinned ?? last, last);
  const version = versions[index] as DocumentVersion;
  const latest = (versions[last] as DocumentVersion).content;
  const edit = useHandEdit(draftKey, { shown: version.content, latest }, onSave);
  const { draft } = edit;
  const [chosenTab, setTab] = useState<Tab>(draft ? "source" : "preview");
  const [selection, setSelection] = useState("");
  useImperativeHandle(ref, () => ({ save: edit.save }));

  const content = draft?.content ?? version.content;
  const preview = previewKindOf(language, content);
  const program = programLanguageOf(language, content);
  const before = versions[index - 1]?.content;
  const tabs: Tab[] = [...(preview ? ["preview" as const] : []), "source", ...(last > 0 ? ["changes" as const] : [])];
  const tab = tabs.includes(chosenTab) ? chosenTab : "source";

  async function choose(chosen: number): Promise<void> {
    if (await edit.save()) onPin(chosen === last && !draft ? undefined : chosen);
  }
  async function restore(): Promise<void> {
    edit.replace(version.content);
    await edit.save();
  }

  return (
    <>
      <div className="document-controls">
        {tabs.length > 1 && (
          <Segments
            label={translate("view")}
            value={tab}
            choices={tabs.map((each) => [each, translate(`tabs.${each}`)])}
            onChange={setTab}
          />
        )}
        {last > 0 && <VersionBar versions={versions} index={index} onChoose={choose} />}
        <div className="row">
          <CopyButton text={content} />
          <IconButton icon={Download} label={translate("download")} onClick={() => download(document, content)} />
        </div>
      </div>
      {tab === "preview" && preview && (
        <DocumentPreview
          key={preview === "page" ? revision : undefined}
          kind={preview}
          name={name}
          language={language}
          content={content}
          onSelect={setSelection}
        />
      )}
      {tab === "source" && (
        <Editor
          label={translate("sourceOf", { name })}
          language={language}
          text={content}
          onChange={edit.type}
          onSelect={setSelection}
          onSave={edit.save}
        />
      )}
      {tab === "changes" && (
        <Editor
          key={`${index} ${last}`}
          label={translate("changesOf", { name })}
          language={language}
          text={version.content}
          original={before ?? ""}
        />
      )}
      {tab === "source" && program && <ProgramRunner language={program} code={content} />}
      {edit.failure && <Notice kind="error">{failureText(edit.failure)}</Notice>}
      {draft && (
        // A press on these must not take the focus from the editor, which would save.
        <div className="preview-bar" data-unsaved onMouseDown={(event) => event.preventDefault()}>
          <p role="status">{translate(draft.base === latest ? "unsaved" : "changedMeanwhile")}</p>
          <button type="button" className="button" onClick={edit.discard}>
            {translate("discard")}
          </button>
          <button type="button" className="button primary" onClick={edit.save}>
            {translate("save")}
          </button>
        </div>
      )}
      {!draft && (index < last || version.merge) && (
        <div className="preview-bar">
          <p>{translate(index < last ? "notLatest" : `merged.${version.merge ?? "clean"}`)}</p>
          {index < last && (
            <button type="button" className="button" onClick={restore}>
              {translate("restore")}
            </button>
          )}
        </div>
      )}
      <ChangeForm name={name} selection={selection.trim() && selection} onClear={() => setSelection("")} />
    </>
  );
}

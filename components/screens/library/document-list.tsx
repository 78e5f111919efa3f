import { Copy, Download, Ellipsis, History, Pencil, Plus, Trash, Upload } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ChangeEvent, type ReactNode, useRef, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Loaded } from "@/components/kit/controls/loaded";
import { Menu } from "@/components/kit/controls/menu";
import { Notice } from "@/components/kit/controls/notice";
import { PersonaIcon } from "@/components/kit/controls/persona-icon";
import { ShareButton } from "@/components/kit/controls/share-button";
import { useBreakageCheck } from "@/components/kit/state/use-breakage-check";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { LibraryImport } from "@/lib/content/library/document-files";
import type { Document } from "@/lib/content/library/documents";
import { copyOf, DocumentDialog } from "./document-editor";
import { type Described, type KindName, singularOf } from "./kinds";
import { VersionsDialog } from "./versions-dialog";
import "./library.css";

type Saved = Document<Described>;

interface Props {
  kind: KindName;
  /** Renders an extra control in each row. */
  action?(document: Saved): ReactNode;
  /** Opens an editor of the kind's own, in the place of the dialog. With no document, for a new one. */
  openEditor?(document: Saved | undefined, asCopy?: boolean): void;
}

/** The library's documents of one kind. */
export function DocumentList({ kind, action, openEditor }: Props): ReactNode {
  const mayBreak = useBreakageCheck();
  const serverText = useServerText();
  const translate = useTranslations();
  const failureText = useFailureText();
  const succeeds = useToastOnFailure();
  const list = useApi(`GET /v1/${kind}`);
  const [editing, setEditing] = useState<Partial<Saved>>();
  const [versioned, setVersioned] = useState<Saved>();
  const [imports, setImports] = useState<[string, Result<LibraryImport>][]>([]);
  const picker = useRef<HTMLInputElement>(null);

  function close(): void {
    setEditing(undefined);
    setVersioned(undefined);
  }

  const edit = (document?: Saved): void => (openEditor ? openEditor(document) : setEditing(document ?? {}));
  const duplicate = (document: Saved): void => (openEditor ? openEditor(document, true) : setEditing(copyOf(document)));

  async function remove({ id, name }: Saved): Promise<void> {
    if (await mayBreak({ kind: singularOf(kind), id }, { question: translate("library.confirmDelete", { name }) }))
      await succeeds(callApi(`DELETE /v1/${kind}/{id}`, { params: { id } }));
  }

  async function importFiles({ target }: ChangeEvent<HTMLInputElement>): Promise<void> {
    const files = [...(target.files ?? [])];
    const results = [] as typeof imports;
    target.value = "";
    for (const file of files)
      results.push([file.name, await callApi(`POST /v1/import/${kind}`, { query: { name: file.name }, body: file })]);
    setImports(results);
    // callApi has refreshed only /v1/import.
    list.reload();
  }

  return (
    <section>
      <header>
        <div>
          <p className="hint">{translate(`${kind}.hint`)}</p>
        </div>
        <input ref={picker} type="file" accept=".json,.md,.txt" multiple hidden onChange={importFiles} />
        <div className="row">
          <Menu
            icon={Ellipsis}
            label={translate("library.files")}
            items={[
              { label: translate("library.import"), icon: Upload, onSelect: () => picker.current?.click() },
              { label: translate("library.exportAll"), icon: Download, href: `/api/v1/export/${kind}` },
            ]}
          />
          <button className="button primary" onClick={() => edit()}>
            <Plus />
            {translate(`${kind}.add`)}
          </button>
        </div>
      </header>
      {imports.map(([name, { value, failure }], index) => (
        <Notice key={index} kind={value?.failed.length === 0 ? "success" : "error"}>
          {name}:{" "}
          {value
            ? translate("library.imported", { imported: value.imported, skipped: value.skipped })
            : failureText(failure)}
          {value?.failed.map(({ name, reason }, at) => (
            <p key={at}>{translate("import.failed", { title: name, reason: serverText(reason) })}</p>
          ))}
        </Notice>
      ))}
      <Loaded resource={list}>
        {({ items }) => (
          <div className="items">
            {items.length === 0 && <p className="hint">{translate("library.empty")}</p>}
            {items.map((document: Saved) => (
              <div key={document.id} className={action && "wrapping"}>
                <button onClick={() => (document.mine ? edit(document) : duplicate(document))}>
                  <strong className="named">
                    {kind === "personas" && <PersonaIcon icon={document.icon} />}
                    {document.name}
                  </strong>
                  <span className="hint">{document.description}</span>
                </button>
                <ShareButton path={kind} item={document} />
                {action?.(document)}
                <Menu
                  icon={Ellipsis}
                  label={translate("sidebar.options", { title: document.name })}
                  items={[
                    { label: translate("message.edit"), icon: Pencil, onSelect: () => edit(document) },
                    { label: translate("library.versions"), icon: History, onSelect: () => setVersioned(document) },
                    {
                      label: translate("library.duplicate"),
                      icon: Copy,
                      onSelect: () => duplicate(document),
                    },
                    { label: translate("export.title"), icon: Download, href: `/api/v1/${kind}/${document.id}/export` },
                    { label: translate("sidebar.delete"), icon: Trash, danger: true, onSelect: () => remove(document) },
                  ].filter(({ icon }) => document.mine || icon === Copy || icon === Download)}
                />
              </div>
            ))}
          </div>
        )}
      </Loaded>
      {editing && <DocumentDialog kind={kind} document={editing} onClose={close} />}
      {versioned && <VersionsDialog kind={kind} document={versioned} onClose={close} />}
    </section>
  );
}

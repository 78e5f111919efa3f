import { Pencil } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { AreaField, CheckField } from "@/components/kit/controls/inputs";
import { ModelField } from "@/components/widgets/models/model-field";
import { useModelName } from "@/components/widgets/models/model-name";
import { PersonaField, SettingsFields } from "@/components/widgets/steering/settings-fields";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import type { WholeFolder } from "@/lib/conversations/folders";

export function ProjectInstructions({ folder }: { folder: WholeFolder }): ReactNode {
  const translate = useTranslations("project");
  const nameOf = useModelName();
  const [editing, setEditing] = useState(false);
  const { settings, model } = folder;
  return (
    <section aria-label={translate("instructions")}>
      <header>
        <h2>{translate("instructions")}</h2>
        <button className="button" onClick={() => setEditing(true)}>
          <Pencil />
          {translate("edit")}
        </button>
      </header>
      <p className={settings.system ? "project-text" : "hint"} dir="auto">
        {settings.system?.slice(0, 1000) ?? translate("noInstructions")}
      </p>
      {model && <p className="hint">{translate("startsWith", { model: nameOf(model) })}</p>}
      {editing && <SettingsDialog folder={folder} onClose={() => setEditing(false)} />}
    </section>
  );
}

function SettingsDialog({ folder, onClose }: { folder: WholeFolder; onClose(): void }): ReactNode {
  const translate = useTranslations("project");
  const [saved] = useState(folder.settings);
  const [settings, setSettings] = useState(saved);
  const [model, setModel] = useState(folder.model ?? undefined);
  const change = (fields: ConversationSettings): void => setSettings({ ...settings, ...fields });

  async function save(): Promise<Result<unknown>> {
    const result = await callApi("PATCH /v1/folders/{id}", {
      params: { id: folder.id },
      body: { settings, model: model ?? null },
    });
    refresh("/page/in-force");
    return result;
  }

  return (
    <Dialog title={translate("settings")} wide unsaved={settings !== saved} onClose={onClose}>
      <Form onSubmit={save} onDone={onClose}>
        <AreaField
          label={translate("instructions")}
          hint={translate("instructionsHint")}
          rows={6}
          value={settings.system}
          onChange={(system) => change({ system: system || undefined })}
        />
        <ModelField value={model} onChange={setModel} />
        <PersonaField value={settings.persona} onChange={(persona) => change({ persona })} />
        <CheckField
          label={translate("searches")}
          value={settings.webSearch}
          onChange={(on) => change({ webSearch: on || undefined })}
        />
        <SettingsFields settings={settings} onChange={change} />
      </Form>
    </Dialog>
  );
}

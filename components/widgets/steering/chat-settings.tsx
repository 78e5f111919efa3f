import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { AreaField } from "@/components/kit/controls/inputs";
import type { Closable } from "@/components/kit/state/shell-context";
import type { ConversationSettings } from "@/lib/base/domain/steering";
import { PersonaField, SettingsFields } from "./settings-fields";

interface Props extends Closable {
  settings: ConversationSettings;
  /** Called on submit. `model` is the model of a newly chosen persona, if it has one. */
  onSave(settings: ConversationSettings, model: string | undefined): Promise<Partial<Result<unknown>>>;
  /** Opens the branch's summary. Absent if there is none. */
  onSummary?(): void;
}

export default function ChatSettings({ settings: saved, onSave, onSummary, onClose }: Props): ReactNode {
  const translate = useTranslations();
  const [settings, setSettings] = useState(saved);
  const change = (fields: ConversationSettings): void => setSettings({ ...settings, ...fields });
  const personas = useApi("GET /v1/personas").value?.items;
  const persona = personas?.find(({ id }) => id === settings.persona);

  return (
    <Dialog title={translate("chat.settings")} wide unsaved={settings !== saved} onClose={onClose}>
      <Form
        onSubmit={() =>
          onSave(
            personas ? { ...settings, persona: persona?.id } : settings,
            persona?.id === saved.persona ? undefined : persona?.model,
          )
        }
        onDone={onClose}
        buttons={
          onSummary && (
            <button type="button" className="button start" onClick={onSummary}>
              {translate("summary.title")}
            </button>
          )
        }
      >
        <PersonaField value={settings.persona} onChange={(id) => change({ persona: id })} />
        <AreaField
          label={translate("instructions.forChat")}
          hint={translate("instructions.forChatHint")}
          value={settings.system}
          onChange={(system) => change({ system: system || undefined })}
        />
        <SettingsFields settings={settings} onChange={change} />
      </Form>
    </Dialog>
  );
}

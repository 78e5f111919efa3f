import { Pencil } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { IconButton } from "@/components/kit/controls/icon-button";
import { CheckField, TextField } from "@/components/kit/controls/inputs";
import { Loaded } from "@/components/kit/controls/loaded";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { useToolHint } from "@/components/widgets/tools/tool-hints";
import { useToolName } from "@/components/widgets/tools/tool-names";
import type { ListedOnlineTool } from "@/lib/steering/tools/tools";

const change = (name: string, fields: object): Promise<Result<unknown>> =>
  callApi("PATCH /v1/online-tools/{name}", { params: { name }, body: fields });

function AddressDialog({ tool, onClose }: { tool: ListedOnlineTool; onClose(): void }): ReactNode {
  const translate = useTranslations("tools");
  const nameOf = useToolName();
  const [urls, setUrls] = useState(tool.urls);
  const given = Object.fromEntries(Object.entries(urls).map(([key, url]) => [key, url.trim() || null]));
  return (
    <Dialog title={nameOf(tool.name)} unsaved={urls !== tool.urls} onClose={onClose}>
      <Form onSubmit={() => change(tool.name, { enabled: tool.enabled, urls: given })} onDone={onClose}>
        {Object.entries(urls).map(([key, url]) => (
          <TextField
            key={key}
            label={translate("addressOf", { key })}
            inputMode="url"
            value={url}
            onChange={(typed) => setUrls({ ...urls, [key]: typed })}
          />
        ))}
        <p className="hint">{translate("addressHint")}</p>
      </Form>
    </Dialog>
  );
}

export function OnlineList(): ReactNode {
  const translate = useTranslations("tools");
  const { admin } = useShell();
  const succeeds = useToastOnFailure();
  const nameOf = useToolName();
  const hintOf = useToolHint();
  const tools = useApi("GET /v1/online-tools");
  const [editing, setEditing] = useState<ListedOnlineTool>();

  function onChanged(): void {
    setEditing(undefined);
    refresh("/v1/tools");
  }

  return (
    <section>
      <div>
        <h2>{translate("online")}</h2>
        <p className="hint">{translate("onlineHint")}</p>
      </div>
      <Loaded resource={tools}>
        {({ items }) => (
          <div className="items">
            {/* Web search has a tab of its own. */}
            {items
              .filter(({ name }) => name !== "web_search")
              .map((tool) => (
                <div key={tool.name}>
                  <CheckField
                    label={nameOf(tool.name)}
                    hint={hintOf(tool)}
                    value={tool.enabled}
                    disabled={!admin}
                    onChange={(enabled) => succeeds(change(tool.name, { enabled })).then(onChanged)}
                  />
                  {Object.keys(tool.urls).length > 0 && (
                    <IconButton
                      icon={Pencil}
                      label={translate("editAddress", { name: nameOf(tool.name) })}
                      onClick={() => setEditing(tool)}
                    />
                  )}
                </div>
              ))}
          </div>
        )}
      </Loaded>
      {editing && <AddressDialog tool={editing} onClose={onChanged} />}
    </section>
  );
}

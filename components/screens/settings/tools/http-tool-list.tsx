import { Pencil, Plus, Trash } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/browser/requests";
import { useResource } from "@/components/kit/browser/use-resource";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Loaded } from "@/components/kit/controls/loaded";
import { ShareButton } from "@/components/kit/controls/share-button";
import { useAttempt } from "@/components/kit/state/use-attempt";
import type { Page } from "@/lib/platform/storage/page";
import type { HttpTool } from "@/lib/steering/tools/http-tools";
import { HttpToolDialog } from "./http-tool-dialog";

export function HttpToolList({ onChanged }: { onChanged(): void }): ReactNode {
  const translate = useTranslations("tools");
  const succeeds = useAttempt();
  const tools = useResource<Page<HttpTool>>("/v1/http-tools");
  const [editing, setEditing] = useState<{ saved?: HttpTool }>();

  function reload(): void {
    setEditing(undefined);
    tools.reload();
    onChanged();
  }

  function remove({ id, name }: HttpTool): void {
    if (confirm(translate("confirmDelete", { name })))
      void succeeds(callApi(`/v1/http-tools/${id}`, "DELETE")).then(reload);
  }

  return (
    <section>
      <header>
        <div>
          <h2>{translate("http")}</h2>
          <p className="hint">{translate("httpHint")}</p>
        </div>
        <button className="button" onClick={() => setEditing({})}>
          <Plus />
          {translate("addHttp")}
        </button>
      </header>
      <Loaded resource={tools}>
        {({ items }) => (
          <div className="items">
            {items.map((tool) => (
              <div key={tool.id} role="group" aria-label={`${tool.method} ${tool.name}`}>
                <p>
                  <strong>{tool.name}</strong>{" "}
                  <span className="hint">
                    {tool.method} {tool.url}
                  </span>
                </p>
                <ShareButton path="http-tools" item={tool} onChanged={tools.reload} />
                {tool.mine && (
                  <>
                    <IconButton icon={Pencil} label={translate("edit")} onClick={() => setEditing({ saved: tool })} />
                    <IconButton icon={Trash} label={translate("delete")} onClick={() => remove(tool)} />
                  </>
                )}
              </div>
            ))}
          </div>
        )}
      </Loaded>
      {editing && <HttpToolDialog {...editing} onClose={reload} />}
    </section>
  );
}

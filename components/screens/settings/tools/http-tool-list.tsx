import { Pencil, Plus, Trash } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { refresh } from "@/components/kit/api/query-client";
import { useApi } from "@/components/kit/api/use-api";
import { inWords } from "@/components/kit/browser/in-words";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Loaded } from "@/components/kit/controls/loaded";
import { ShareButton } from "@/components/kit/controls/share-button";
import { useBreakageCheck } from "@/components/kit/state/use-breakage-check";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import type { HttpTool } from "@/lib/steering/tools/http-tools";
import { HttpToolDialog } from "./http-tool-dialog";

export function HttpToolList(): ReactNode {
  const translate = useTranslations("tools");
  const mayBreak = useBreakageCheck();
  const succeeds = useToastOnFailure();
  const tools = useApi("GET /v1/http-tools");
  const [editing, setEditing] = useState<{ saved?: HttpTool }>();

  function onChanged(): void {
    setEditing(undefined);
    refresh("/v1/tools");
  }

  async function remove({ id, name }: HttpTool): Promise<void> {
    if (await mayBreak({ kind: "http-tool", id }, { question: translate("confirmDelete", { name: inWords(name) }) }))
      await succeeds(callApi("DELETE /v1/http-tools/{id}", { params: { id } })).then(onChanged);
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
                  <strong title={tool.name}>{inWords(tool.name)}</strong>{" "}
                  <span className="hint">
                    {tool.method} {tool.url}
                  </span>
                </p>
                <ShareButton path="http-tools" item={tool} />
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
      {editing && <HttpToolDialog {...editing} onClose={onChanged} />}
    </section>
  );
}

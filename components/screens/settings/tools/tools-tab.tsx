import { Play } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { IconButton } from "@/components/kit/controls/icon-button";
import { Loaded } from "@/components/kit/controls/loaded";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";
import { useToolHint } from "@/components/widgets/tools/tool-hints";
import { useToolName } from "@/components/widgets/tools/tool-names";
import type { Permission } from "@/lib/base/domain/tool";
import type { ListedTool } from "@/lib/steering/tools/tools";
import { HttpToolList } from "./http-tool-list";
import { McpList } from "./mcp-list";
import { OnlineList } from "./online-list";
import { RunDialog } from "./run-dialog";
import "@/components/widgets/tools/tools.css";

/** The default of a tool that can be undone. It is no permission of its own, but the absence of one. */
const WITH_UNDO = "with-undo";

const choiceOf = ({ permission, runsWithUndo }: ListedTool): string => (runsWithUndo ? WITH_UNDO : permission);

export function ToolsTab(): ReactNode {
  const translate = useTranslations("tools");
  const succeeds = useToastOnFailure();
  const nameOf = useToolName();
  const hintOf = useToolHint();
  const tools = useApi("GET /v1/tools");
  const [running, setRunning] = useState<ListedTool>();

  async function permit(tool: ListedTool, select: HTMLSelectElement): Promise<void> {
    const { name } = tool;
    const body = { permission: select.value === WITH_UNDO ? null : (select.value as Permission) };
    const isSet = await succeeds(callApi("PUT /v1/tools/{name}/permission", { params: { name }, body }));
    if (!isSet) select.value = choiceOf(tool);
  }

  return (
    <>
      <McpList />
      <section>
        <div>
          <h2>{translate("available")}</h2>
          <p className="hint">{translate("availableHint")}</p>
        </div>
        <Loaded resource={tools}>
          {({ items }) => (
            <div className="items tool-list">
              {items.map((tool) => (
                <div key={tool.name} role="group" aria-label={nameOf(tool.name)}>
                  <p>
                    <strong title={tool.name}>{nameOf(tool.name)}</strong>{" "}
                    <span className="hint" title={hintOf(tool)}>
                      {hintOf(tool)}
                    </span>
                  </p>
                  <select
                    key={choiceOf(tool)}
                    className="input"
                    aria-label={translate("permission")}
                    defaultValue={choiceOf(tool)}
                    onChange={({ target }) => permit(tool, target)}
                  >
                    {tool.name === "remember" && <option value={WITH_UNDO}>{translate("withUndo")}</option>}
                    {(["ask", "always", "never"] as const).map((permission) => (
                      <option key={permission} value={permission}>
                        {translate(permission)}
                      </option>
                    ))}
                  </select>
                  <IconButton
                    icon={Play}
                    label={translate("runByHand")}
                    disabled={tool.source === "plan" || tool.source === "persona"}
                    onClick={() => setRunning(tool)}
                  />
                </div>
              ))}
            </div>
          )}
        </Loaded>
      </section>
      <OnlineList />
      <HttpToolList />
      {running && <RunDialog tool={running} onClose={() => setRunning(undefined)} />}
    </>
  );
}

import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { runToolByHand } from "@/app/actions/tools";
import { callAction } from "@/components/kit/api/call-action";
import { browserLocale } from "@/components/kit/browser/browser-locale";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { OutcomeView } from "@/components/widgets/tools/outcome-view";
import { useToolHint } from "@/components/widgets/tools/tool-hints";
import { useToolName } from "@/components/widgets/tools/tool-names";
import type { ToolOutcome } from "@/lib/steering/tools/run-tool";
import type { ListedTool } from "@/lib/steering/tools/tools";
import { SchemaFields } from "./schema-fields";

export function RunDialog({ tool, onClose }: { tool: ListedTool; onClose(): void }): ReactNode {
  const nameOf = useToolName();
  const hintOf = useToolHint();
  const translate = useTranslations();
  const [values, setValues] = useState<Record<string, unknown>>({});
  const [outcome, setOutcome] = useState<ToolOutcome | "running">();

  async function run() {
    setOutcome("running");
    // The JSON round trip drops emptied fields, whose value is undefined.
    const filled = JSON.parse(JSON.stringify(values)) as typeof values;
    const result = await callAction(runToolByHand, {
      name: tool.name,
      arguments: filled,
      timeZone: browserLocale().timeZone,
    });
    setOutcome(result.value);
    return result;
  }

  return (
    <Dialog title={nameOf(tool.name)} onClose={onClose}>
      <Form label={translate("tools.run")} onSubmit={run} onDone={() => undefined}>
        <p className="hint">{hintOf(tool)}</p>
        <SchemaFields schema={tool.parameters} values={values} onChange={setValues} />
        <div className="tool-outcome" role="status">
          {outcome === "running" ? (
            <p className="hint">{translate("call.running")}</p>
          ) : (
            outcome && <OutcomeView outcome={outcome} />
          )}
        </div>
      </Form>
    </Dialog>
  );
}

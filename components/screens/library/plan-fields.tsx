import { Sparkles } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { useServerText } from "@/components/kit/api/use-server-text";
import { AreaField, Group, NumberField, TextField } from "@/components/kit/controls/inputs";
import { Notice } from "@/components/kit/controls/notice";
import { Rows } from "@/components/kit/controls/rows";
import { VariableSettings } from "@/components/widgets/templates/variable-settings";
import { OfferField } from "@/components/widgets/tools/offer-field";
import type { Plan } from "@/lib/features/plans/plan";
import type { FieldsProps } from "./fields-props";
import { StepFields } from "./step-fields";

type Draft = { plan: Plan; problem: string | null };

function DraftGroup({ onDraft }: { onDraft(plan: Plan): void }): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("plans");
  const failureText = useFailureText();
  const [goal, setGoal] = useState("");
  const [state, setState] = useState<AbortController | Result<Draft>>();

  async function draft(): Promise<void> {
    const controller = new AbortController();
    setState(controller);
    const result = await callApi("POST /v1/plans/draft", { body: { goal }, signal: controller.signal });
    setState(controller.signal.aborted ? undefined : result);
    if (result.value) onDraft(result.value.plan);
  }

  const busy = state instanceof AbortController ? state : undefined;
  const result = state instanceof AbortController ? undefined : state;
  return (
    <Group title={translate("draftTitle")}>
      <AreaField label={translate("goal")} placeholder={translate("goalExample")} value={goal} onChange={setGoal} />
      <button
        type="button"
        className="button add"
        disabled={!goal.trim()}
        onClick={() => (busy ? busy.abort() : draft())}
      >
        <Sparkles />
        {translate(busy ? "stopDrafting" : "draft")}
      </button>
      {busy && <progress aria-label={translate("draft")} />}
      {result?.failure && <Notice kind="error">{failureText(result.failure)}</Notice>}
      {result?.value && (
        <Notice kind={result.value.problem ? "error" : "success"}>
          {result.value.problem ? serverText(result.value.problem) : translate("drafted")}
        </Notice>
      )}
    </Group>
  );
}

export function PlanFields({ body, change }: FieldsProps<Plan>): ReactNode {
  const translate = useTranslations("plans");
  const { parameters, steps } = body;
  const [isNew] = useState(!body.name);
  // Used as a key: uncontrolled fields must remount to show each new draft.
  const [drafts, setDrafts] = useState(0);
  return (
    <>
      {isNew && (
        <DraftGroup
          onDraft={(plan) => {
            change(plan);
            setDrafts((count) => count + 1);
          }}
        />
      )}
      <div key={drafts} className="stack">
        <Group title={translate("parameters")} count={parameters.length} open={isNew}>
          <Rows
            items={parameters}
            blank={{ name: "", type: "text" as const, required: true }}
            addLabel={translate("addParameter")}
            onChange={(parameters) => change({ parameters })}
          >
            {(parameter, set) => (
              <>
                <TextField
                  label={translate("parameterName")}
                  required
                  value={parameter.name}
                  onChange={(name) => set({ name })}
                />
                <VariableSettings variable={parameter} onChange={set} />
              </>
            )}
          </Rows>
        </Group>
        <Group title={translate("steps")} count={steps.length} open>
          <Rows
            items={steps}
            blank={{ name: `step${steps.length + 1}`, prompt: "" }}
            addLabel={translate("addStep")}
            nameOf={(index) => translate("step", { number: index + 1 })}
            movable
            onChange={(steps) => change({ steps })}
          >
            {(step, set) => (
              <StepFields
                step={step}
                readable={[...parameters, ...steps.slice(0, steps.indexOf(step))]}
                onChange={set}
              />
            )}
          </Rows>
        </Group>
      </div>
      <Group title={translate("more")} count={[body.toolName, body.tokenLimit].filter(Boolean).length}>
        <OfferField value={body.toolName} onChange={(toolName) => change({ toolName })} />
        <NumberField
          label={translate("tokenLimit")}
          placeholder="2000000"
          min={1}
          value={body.tokenLimit}
          onChange={(tokenLimit) => change({ tokenLimit })}
        />
      </Group>
    </>
  );
}

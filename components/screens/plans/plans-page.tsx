"use client";

import { Play } from "lucide-react";
import { useRouter } from "next/navigation";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { SelectField } from "@/components/kit/controls/inputs";
import { DocumentList } from "@/components/screens/library/document-list";
import { TabbedPage } from "@/components/widgets/page/tabbed-page";
import { TaskList } from "@/components/widgets/tasks/task-list";
import { VariableFields } from "@/components/widgets/templates/variable-fields";
import type { Document } from "@/lib/content/library/documents";
import type { Plan } from "@/lib/features/plans/plan";
import { ScheduleList } from "./schedules/schedule-list";

function RunDialog({ plan, onClose }: { plan: Document<Plan>; onClose(): void }): ReactNode {
  const translate = useTranslations("plans");
  const router = useRouter();
  const [parameters, setParameters] = useState<Record<string, string>>({});
  async function run(): Promise<Result<unknown>> {
    const result = await callApi("POST /v1/tasks", { body: { type: "plan", input: { planId: plan.id, parameters } } });
    if (result.value) router.push(`/plans/${result.value.taskId}`);
    return result;
  }
  return (
    <Dialog title={plan.name} unsaved={Object.values(parameters).some(Boolean)} onClose={onClose}>
      <Form label={translate("run")} onSubmit={run} onDone={() => undefined}>
        <p className="hint">{plan.steps.map(({ name }) => name).join(" · ")}</p>
        <VariableFields variables={plan.parameters} values={parameters} onChange={setParameters} />
      </Form>
    </Dialog>
  );
}

function PlanList(): ReactNode {
  const translate = useTranslations("plans");
  const router = useRouter();
  const [chosen, setChosen] = useState<Document<Plan>>();
  return (
    <>
      <DocumentList
        kind="plans"
        openEditor={(plan, asCopy) =>
          router.push(plan ? `/plans/edit?${asCopy ? "copy" : "plan"}=${plan.id}` : "/plans/edit")
        }
        action={(plan) => (
          <button
            className="button"
            aria-label={translate("runOne", { name: plan.name })}
            onClick={() => setChosen(plan as Document<Plan>)}
          >
            <Play />
            {translate("run")}
          </button>
        )}
      />
      {chosen && <RunDialog plan={chosen} onClose={() => setChosen(undefined)} />}
    </>
  );
}

function ExecutionList(): ReactNode {
  const translate = useTranslations("plans");
  const router = useRouter();
  const plans = useApi("GET /v1/plans").value?.items ?? [];
  const [planId, setPlanId] = useState("");
  return (
    <section>
      <TaskList
        query={{ type: "plan", planId }}
        empty={translate("noRuns")}
        onOpen={({ taskId }) => router.push(`/plans/${taskId}`)}
      >
        <SelectField
          label={translate("one")}
          choices={[["", translate("any")], ...plans.map(({ id, name }) => [id, name] as const)]}
          value={planId}
          onChange={setPlanId}
        />
      </TaskList>
    </section>
  );
}

export function PlansPage(): ReactNode {
  const translate = useTranslations();
  const tabs = [
    { id: "plans", name: translate("plans.title"), content: <PlanList /> },
    { id: "runs", name: translate("plans.runs"), content: <ExecutionList /> },
    { id: "schedules", name: translate("schedules.title"), content: <ScheduleList /> },
  ];
  return <TabbedPage title={translate("plans.title")} tabs={tabs} />;
}

import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import type { BodyOf } from "@/components/kit/api/routes";
import { useApi } from "@/components/kit/api/use-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Dialog } from "@/components/kit/controls/dialog";
import { Form } from "@/components/kit/controls/form";
import { AreaField, JsonField, SelectField, TextField } from "@/components/kit/controls/inputs";
import { TimeZoneField } from "@/components/kit/controls/time-zone-field";
import { ModelField } from "@/components/widgets/models/model-field";
import { VariableFields } from "@/components/widgets/templates/variable-fields";
import type { Schedule } from "@/lib/features/schedules/schedules";
import { cronOf, USUAL_TIMING } from "./timing";
import { TimingFields } from "./timing-fields";
import "./schedules.css";

const PROMPT = "prompt";

type Draft = Pick<Schedule, "name" | "cron" | "timeZone" | "task">;
type Input = { prompt?: string; model?: string; planId?: string; parameters?: Record<string, string> };

function CronPreview({ cron, timeZone }: Draft): ReactNode {
  const translate = useTranslations("schedules");
  const language = useLocale();
  const failureText = useFailureText();
  const { value, failure } = useApi("GET /v1/schedules/preview", { query: { cron, timeZone, language } });
  const format = (time: string): string =>
    new Date(time).toLocaleString(language, { dateStyle: "full", timeStyle: "short", timeZone });
  return (
    <div className="meaning" role="status" aria-label={translate("meaning")}>
      {failure ? <p>{failureText(failure)}</p> : <strong>{value?.description}</strong>}
      {value?.next.map((time) => (
        <span key={time} className="hint">
          {format(time)}
        </span>
      ))}
    </div>
  );
}

function TaskFields({ task, onChange }: { task: Draft["task"]; onChange(task: Draft["task"]): void }): ReactNode {
  const translate = useTranslations("schedules");
  const listed = useApi("GET /v1/plans").value?.items;
  const plans = listed ?? [];
  const { prompt, model, planId, parameters = {} } = task.input as Input;
  const change = (fields: Input): void => onChange({ ...task, input: { ...task.input, ...fields } });
  // A task scheduled through the API may not fit this form's fields. It is then edited as JSON.
  const [isOther] = useState(task.type !== "plan" && prompt === undefined);
  if (isOther)
    return <JsonField label={translate("task")} value={task} onChange={(typed) => typed && onChange(typed)} />;
  const plan = plans.find(({ id, name }) => id === planId || name.toLowerCase() === planId?.toLowerCase());
  return (
    <>
      <SelectField
        label={translate("task")}
        choices={[
          [PROMPT, translate("aPrompt")],
          ...(planId && !plan ? [[planId, translate(listed ? "planGone" : "loadingPlan")] as const] : []),
          ...plans.map(({ id, name }) => [id, name] as const),
        ]}
        value={plan?.id ?? planId ?? PROMPT}
        onChange={(id) =>
          onChange(
            id === PROMPT ? { type: "generate", input: { prompt: "" } } : { type: "plan", input: { planId: id } },
          )
        }
      />
      {planId ? (
        <VariableFields
          key={planId}
          variables={plan?.parameters ?? []}
          values={parameters}
          onChange={(values) =>
            change({
              parameters: Object.fromEntries(
                Object.entries(values).filter(([key]) => plan?.parameters.some(({ name }) => name === key)),
              ),
            })
          }
          quiet
        />
      ) : (
        <>
          <AreaField label={translate("prompt")} required value={prompt} onChange={(prompt) => change({ prompt })} />
          <ModelField value={model} onChange={(model) => change({ model })} />
        </>
      )}
    </>
  );
}

export function ScheduleDialog({ saved, onClose }: { saved?: Schedule; onClose(): void }): ReactNode {
  const translate = useTranslations("schedules");
  const [first] = useState<Draft>(() => ({
    name: saved?.name ?? "",
    cron: saved?.cron ?? cronOf(USUAL_TIMING),
    timeZone: saved?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
    task: saved?.task ?? { type: "generate", input: { prompt: "" } },
  }));
  const [draft, setDraft] = useState(first);
  const change = (fields: Partial<Draft>): void => setDraft({ ...draft, ...fields });
  // The server checks a task's input against its type.
  const body = draft as BodyOf<"POST /v1/schedules">;
  const save = (): Promise<Result<unknown>> =>
    saved
      ? callApi("PATCH /v1/schedules/{id}", { params: { id: saved.id }, body })
      : callApi("POST /v1/schedules", { body });
  return (
    <Dialog title={saved?.name ?? translate("add")} wide unsaved={draft !== first} onClose={onClose}>
      <Form onSubmit={save} onDone={onClose}>
        <TextField
          label={translate("name")}
          required
          maxLength={100}
          value={draft.name}
          onChange={(name) => change({ name })}
        />
        <div className="columns">
          <TimingFields cron={draft.cron} onChange={(cron) => change({ cron })} />
          <TimeZoneField required value={draft.timeZone} onChange={(timeZone) => change({ timeZone })} />
        </div>
        <CronPreview {...draft} />
        <TaskFields task={draft.task} onChange={(task) => change({ task })} />
      </Form>
    </Dialog>
  );
}

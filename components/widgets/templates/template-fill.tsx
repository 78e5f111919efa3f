import { useTranslations } from "next-intl";
import { type KeyboardEvent, type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { callApi } from "@/components/kit/api/call-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { Form } from "@/components/kit/controls/form";
import { Notice } from "@/components/kit/controls/notice";
import type { Rendering } from "@/lib/conversations/templates/render";
import { useRendering } from "./use-rendering";
import { VariableFields } from "./variable-fields";

export type Filled = Pick<Rendering, "text" | "examples">;

const PREVIEW_LENGTH = 5000;

export function Preview({ rendering: { last, failure } }: { rendering: ReturnType<typeof useRendering> }): ReactNode {
  const translate = useTranslations("templates");
  const failureText = useFailureText();
  if (failure) return <Notice kind="error">{failureText(failure)}</Notice>;
  if (!last) return null;
  const { text, examples, unknown } = last;
  return (
    <section className="field" aria-label={translate("preview")}>
      <strong>{translate("preview")}</strong>
      <pre className="shown-text" tabIndex={0}>
        {text.length > PREVIEW_LENGTH ? `${text.slice(0, PREVIEW_LENGTH)}…` : text}
      </pre>
      {examples.length > 0 && <p className="hint">{translate("withExamples", { count: examples.length })}</p>}
      {unknown.length > 0 && <Notice kind="error">{translate("unknown", { names: unknown.join(", ") })}</Notice>}
    </section>
  );
}

interface Props {
  template: { id: string };
  /** Called with the rendered template, to send at once or to insert into the composer. */
  onFilled(filled: Filled, how: "send" | "insert"): void;
}

export function TemplateFill({ template: { id }, onFilled }: Props): ReactNode {
  const translate = useTranslations("templates");
  const [values, setValues] = useState<Record<string, string>>({});
  const rendering = useRendering(id, values);
  const variables = rendering.last?.variables ?? [];

  async function finish(how: "send" | "insert"): Promise<Result<Rendering>> {
    const result = await callApi("POST /v1/render", { body: { template: id, variables: values } });
    const { missing = [], unknown = [] } = result.value ?? {};
    const problem =
      unknown.length > 0
        ? translate("unknown", { names: unknown.join(", ") })
        : missing.length > 0 && translate("missing", { names: missing.join(", ") });
    if (how === "send" && problem) return { failure: { code: "", message: problem } };
    if (result.value) onFilled(result.value, how);
    return result;
  }

  function onKeyDown({ key, ctrlKey, metaKey, currentTarget }: KeyboardEvent<HTMLElement>): void {
    if (key === "Enter" && (ctrlKey || metaKey)) currentTarget.closest("form")?.requestSubmit();
  }

  return (
    <Form
      label={translate("send")}
      onSubmit={() => finish("send")}
      onDone={() => undefined}
      buttons={
        <button type="button" className="button" onClick={() => finish("insert")}>
          {translate("insert")}
        </button>
      }
    >
      <div className="stack fill" onKeyDown={onKeyDown}>
        <VariableFields variables={variables} values={values} onChange={setValues} />
      </div>
      <Preview rendering={rendering} />
    </Form>
  );
}

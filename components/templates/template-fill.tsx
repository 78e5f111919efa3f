import { useTranslations } from "next-intl";
import { type KeyboardEvent, type ReactNode, useState } from "react";
import { callApi, useFailureText } from "@/components/browser/requests";
import { Form } from "@/components/controls/form";
import { AreaField, SelectField, TextField } from "@/components/controls/inputs";
import { Notice } from "@/components/controls/notice";
import type { Rendering } from "@/lib/templates/render";
import type { Variable } from "@/lib/templates/template";
import { useRendering } from "./use-rendering";

export type Filled = Pick<Rendering, "text" | "examples">;

const PREVIEW_LENGTH = 5000;

export function Preview({ rendering: { last, failure } }: { rendering: ReturnType<typeof useRendering> }): ReactNode {
  const [translate, failureText] = [useTranslations("templates"), useFailureText()];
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
  onBack(): void;
  onTyped(): void;
  onFilled(filled: Filled, how: "send" | "insert"): void;
}

export function TemplateFill({ template: { id }, onBack, onTyped, onFilled }: Props): ReactNode {
  const translate = useTranslations("templates");
  const [values, setValues] = useState<Record<string, string>>({});
  const rendering = useRendering(id, values);
  const variables = rendering.last?.variables ?? [];
  const firstOpen = variables.find((variable) => variable.default === undefined) ?? variables[0];

  async function finish(how: "send" | "insert"): ReturnType<typeof callApi<Rendering>> {
    const result = await callApi<Rendering>("/v1/render", "POST", { template: id, variables: values });
    const { missing = [], unknown = [] } = result.value ?? {};
    const hole =
      unknown.length > 0
        ? translate("unknown", { names: unknown.join(", ") })
        : missing.length > 0 && translate("missing", { names: missing.join(", ") });
    if (how === "send" && hole) return { failure: { code: "", message: hole } };
    if (result.value) onFilled(result.value, how);
    return result;
  }

  function field(variable: Variable): ReactNode {
    const { name, type, description, choices = [] } = variable;
    const props = {
      label: name,
      hint: description,
      required: variable.required && variable.default === undefined,
      value: Object.hasOwn(values, name) ? values[name] : String(variable.default ?? ""),
      onChange: (value: string) => setValues({ ...values, [name]: value }),
    };
    if (type === "number")
      return <TextField key={name} type="number" step="any" autoFocus={variable === firstOpen} {...props} />;
    if (type === "text")
      return <AreaField key={name} className="input" rows={1} autoFocus={variable === firstOpen} {...props} />;
    const offered =
      type === "choice"
        ? choices.map((choice) => [choice, choice] as const)
        : (["true", "false"] as const).map((choice) => [choice, translate(choice)] as const);
    return (
      <SelectField key={name} choices={variable.default === undefined ? [["", ""], ...offered] : offered} {...props} />
    );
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
        <>
          <button type="button" className="button start" onClick={onBack}>
            {translate("back")}
          </button>
          <button type="button" className="button" onClick={() => finish("insert")}>
            {translate("insert")}
          </button>
        </>
      }
    >
      <div className="stack fill" onKeyDown={onKeyDown} onChange={onTyped}>
        {variables.map(field)}
      </div>
      <Preview rendering={rendering} />
    </Form>
  );
}

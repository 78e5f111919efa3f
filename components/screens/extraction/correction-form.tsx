import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import type { Result } from "@/app/actions/action";
import { Form } from "@/components/kit/controls/form";
import { AreaField, TextField } from "@/components/kit/controls/inputs";
import type { Cell } from "@/lib/content/tables/flatten";

/** An undefined value removes the field. */
export type Correct = (path: string, value: unknown) => Promise<Result<unknown>>;

/** What was typed, as a value of the type that it replaces. If it is none, the schema will say what is wrong. */
function typedLike(old: unknown, typed: string): unknown {
  const text = typed.trim();
  if (text === "") return undefined;
  if (typeof old === "string") return text;
  if (/^-?\d+([.,]\d+)?$/.test(text) && !/,\d{3}$/.test(text)) return Number(text.replace(",", "."));
  return /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : text;
}

export function ValueForm({
  cell: { path, value },
  hint,
  correct,
}: {
  cell: Cell;
  hint: string | undefined;
  correct: Correct;
}): ReactNode {
  const translate = useTranslations("evidence");
  const before = String(value ?? "");
  const [typed, setTyped] = useState(before);
  const isChanged = typed !== before;
  const Field = before.includes("\n") ? AreaField : TextField;
  return (
    <Form
      label={translate(isChanged ? "correct" : "confirm")}
      onSubmit={() => correct(path, isChanged ? typedLike(value, typed) : value)}
      onDone={() => undefined}
    >
      <Field
        label={translate("valueOf", { name: path.split("/").findLast((step) => !/^\d*$/.test(step)) ?? "" })}
        hint={hint}
        value={typed}
        onChange={setTyped}
      />
    </Form>
  );
}

export function JsonForm({ data, correct }: { data: unknown; correct: Correct }): ReactNode {
  const translate = useTranslations("evidence");
  const [typed, setTyped] = useState(() => JSON.stringify(data, null, 2));
  async function save(): Promise<Partial<Result<unknown>>> {
    try {
      return await correct("", JSON.parse(typed));
    } catch {
      return { failure: { code: "", message: translate("notJson") } };
    }
  }
  return (
    <Form onSubmit={save}>
      <AreaField
        label={translate("allData")}
        className="input tall"
        spellCheck={false}
        value={typed}
        onChange={setTyped}
      />
    </Form>
  );
}

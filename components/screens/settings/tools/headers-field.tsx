import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { Field } from "@/components/kit/controls/field";
import { CheckField } from "@/components/kit/controls/inputs";
import { readHeaderLines } from "@/components/widgets/providers/header-lines";

interface Props {
  /** The names of the saved headers. The server never sends their values. */
  savedNames: string[];
  /** Called with the headers that replace all saved ones, or with undefined to keep the saved ones. */
  onChange(headers: Record<string, string> | undefined): void;
}

export function HeadersField({ savedNames, onChange }: Props): ReactNode {
  const translate = useTranslations();
  const [typed, setTyped] = useState<Record<string, string>>({});
  const [remove, setRemove] = useState(false);

  function change(headers: typeof typed, removes: boolean): void {
    setTyped(headers);
    setRemove(removes);
    onChange(removes || Object.keys(headers).length > 0 ? headers : undefined);
  }

  function read(area: HTMLTextAreaElement): void {
    const headers = readHeaderLines(area.value);
    area.setCustomValidity(typeof headers === "number" ? translate("providers.badHeader", { line: headers }) : "");
    if (typeof headers !== "number") change(headers, remove);
  }

  return (
    <>
      <Field
        label={translate("tools.headers")}
        hint={
          savedNames.length > 0
            ? translate("tools.headersSaved", { names: savedNames.join(", ") })
            : translate("tools.headersHint")
        }
      >
        {(control) => (
          <textarea
            {...control}
            className="input code"
            spellCheck={false}
            placeholder="Authorization: Bearer …"
            onChange={({ target }) => read(target)}
          />
        )}
      </Field>
      {savedNames.length > 0 && (
        <CheckField label={translate("tools.removeHeaders")} value={remove} onChange={(on) => change(typed, on)} />
      )}
    </>
  );
}

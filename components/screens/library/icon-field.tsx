import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Field } from "@/components/kit/controls/field";
import { drawnIcons, PersonaIcon } from "@/components/kit/controls/persona-icon";
import "./library.css";

const lastCharacterOf = (text: string): string | undefined =>
  [...new Intl.Segmenter().segment(text.trim())].at(-1)?.segment;

/** One emoji or letter: picked from a few, or typed. */
export function IconField({
  value,
  onChange,
}: {
  value?: string;
  onChange(icon: string | undefined): void;
}): ReactNode {
  const translate = useTranslations("personas");
  return (
    <Field label={translate("icon")}>
      {(control) => (
        <div className="icon-field">
          <input
            {...control}
            autoComplete="off"
            placeholder={translate("ownIcon")}
            value={value && !drawnIcons.has(value) ? value : ""}
            onChange={({ target }) => onChange(lastCharacterOf(target.value))}
          />
          {[...drawnIcons.keys()].map((icon) => (
            <button
              key={icon}
              type="button"
              className="icon-button"
              aria-label={icon}
              aria-pressed={icon === value}
              onClick={() => onChange(icon === value ? undefined : icon)}
            >
              <PersonaIcon icon={icon} />
            </button>
          ))}
        </div>
      )}
    </Field>
  );
}

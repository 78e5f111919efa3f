import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { Field } from "@/components/kit/controls/field";
import "./library.css";

const SUGGESTED = ["💬", "🔍", "📝", "🎓", "💻", "🍳", "🌍", "📊", "🎨", "💡"];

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
            value={value ?? ""}
            onChange={({ target }) => onChange(lastCharacterOf(target.value))}
          />
          {SUGGESTED.map((icon) => (
            <button
              key={icon}
              type="button"
              className="icon-button"
              aria-pressed={icon === value}
              onClick={() => onChange(icon === value ? undefined : icon)}
            >
              {icon}
            </button>
          ))}
        </div>
      )}
    </Field>
  );
}

import { useLocale, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { SelectField } from "@/components/kit/controls/inputs";

const LANGUAGES = (
  "af am ar az bg bn ca cs cy da de el en es et eu fa fi fil fr ga gl gu ha he hi hr hu hy id is it ja ka kk km kn ko " +
  "lt lv mk ml mn mr ms my nb ne nl pa pl pt pt-BR ro ru si sk sl sq sr sv sw ta te th tr uk ur uz vi yo zh-Hans zh-Hant zu"
).split(" ");

/** The user's own language, by name. One that was set through the API is offered too. */
export function LanguageField({ value, onChange }: { value?: string; onChange(language: string): void }): ReactNode {
  const translate = useTranslations();
  const locale = useLocale();
  const names = new Intl.DisplayNames(locale, { type: "language" });
  const choices = [...new Set([...LANGUAGES, ...(value ? [value] : [])])]
    .map((tag) => [tag, names.of(tag) ?? tag] as const)
    .sort(([, one], [, other]) => one.localeCompare(other, locale));
  return (
    <SelectField
      label={translate("instructions.language")}
      choices={[["", translate("settings.browserLanguage")], ...choices]}
      value={value}
      onChange={onChange}
    />
  );
}

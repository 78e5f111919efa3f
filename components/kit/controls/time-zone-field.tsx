import { useTranslations } from "next-intl";
import { type ComponentProps, type ReactNode, useId } from "react";
import { TextField } from "./inputs";

export function TimeZoneField(props: Omit<ComponentProps<typeof TextField>, "label">): ReactNode {
  const translate = useTranslations("instructions");
  const list = useId();
  return (
    <>
      <TextField
        label={translate("timeZone")}
        list={list}
        placeholder={Intl.DateTimeFormat().resolvedOptions().timeZone}
        {...props}
      />
      <datalist id={list}>
        {Intl.supportedValuesOf("timeZone").map((zone) => (
          <option key={zone} value={zone} />
        ))}
      </datalist>
    </>
  );
}

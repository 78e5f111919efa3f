import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { TextField } from "@/components/kit/controls/inputs";

/** The name under which a plan or a persona is a tool. */
export function OfferField({
  value,
  onChange,
}: {
  value: string | undefined;
  onChange(name: string | undefined): void;
}): ReactNode {
  const translate = useTranslations("tools");
  return (
    <TextField
      label={translate("offer")}
      hint={translate("offerHint")}
      placeholder="write_report"
      value={value}
      onChange={(name) => onChange(name || undefined)}
    />
  );
}

import { useTranslations } from "next-intl";
import { DEMO_MODEL, splitModelId } from "@/lib/models/providers/presets";

export function useModelName(): (id: string) => string {
  const translate = useTranslations("models");
  return (id) => (id === DEMO_MODEL ? translate("demo") : splitModelId(id).name);
}
